// Measures one contender on one file, warm, and prints a `Measurement` as JSON.
import { readFileSync } from "node:fs";
import { OURS } from "./ours.ts";
import { PEERS } from "./peers.ts";
import { Tally } from "./tally.ts";

export type Measurement =
  { readonly megabytesPerSecond: number; readonly tally: Tally } | { readonly refusal: string };

const CHUNK_SIZE = 64 * 1024;
const WARM_UP = { runs: 2, ms: 700 };
const TIMED = { runs: 5, ms: 1000 };

const [name, path] = process.argv.slice(2);
const contender = OURS[name] ?? (await PEERS[name]());
const bytes = readFileSync(path);
const chunks = Array.from({ length: Math.ceil(bytes.length / CHUNK_SIZE) }, (_, i) =>
  bytes.subarray(i * CHUNK_SIZE, (i + 1) * CHUNK_SIZE),
);
let tally = new Tally();
let result: unknown;

async function time(least: typeof TIMED): Promise<number[]> {
  const times: number[] = [];
  for (const end = performance.now() + least.ms; times.length < least.runs || performance.now() < end; ) {
    tally = new Tally();
    const start = performance.now();
    result = undefined;
    result = await contender(chunks, tally);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

async function measure(): Promise<Measurement> {
  try {
    await time(WARM_UP);
    const times = await time(TIMED);
    if (typeof result === "function") result();
    return { megabytesPerSecond: bytes.length / 1000 / times[times.length >> 1], tally };
  } catch (error) {
    return { refusal: String(error) };
  }
}

console.log(JSON.stringify(await measure()));
// A peer may have left threads running.
process.exit();
