// Counts element names, each file in a worker thread with a pool of its own, and merges the counts in one pool.
// node count-names.js FILE...
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { NamePool, NamePoolConverter } from "@x/namepool";
import { parse } from "@x/parser";
import { expandedName, Sink, startTag } from "@x/receiver-core";

/** Adds `weight` to the slot of each element's name code. */
class Counter extends Sink {
  counts = [];
  weight = 1;

  startElement({ name }) {
    this.counts[name.code] = (this.counts[name.code] ?? 0) + this.weight;
  }
}

const [pool, counter] = [new NamePool(), new Counter()];

if (isMainThread) {
  const workers = process.argv
    .slice(2)
    .map((file) => new Worker(new URL(import.meta.url), { workerData: file }));
  for (const [result] of await Promise.all(workers.map((worker) => once(worker, "message")))) {
    const theirs = NamePool.restore(result.pool);
    const converter = new NamePoolConverter(counter, theirs, pool);
    result.counts.forEach((count, code) => {
      counter.weight = count;
      converter.startElement(startTag(theirs.getName(code)));
      converter.endElement();
    });
  }
  counter.counts.forEach((count, code) => {
    console.log(`${count} ${expandedName(pool.getName(code))}`);
  });
} else {
  await parse(createReadStream(workerData), counter, { namePool: pool });
  parentPort.postMessage({ pool: pool.export(), counts: counter.counts });
}
