import { type ParserOptions, parse } from "@x/parser";
import { declinerOf, ProxyReceiver, type Receiver, XmlError } from "@x/receiver-core";
import type { Random } from "../mutate.ts";
import { oddlySpelled } from "../preserve/documents.ts";
import { repetitiveDocument } from "./documents.ts";
import { type Job, randomJob } from "./jobs.ts";

/** The parser checks a buffer of this size in WebAssembly, and one that is much smaller in JavaScript. */
const PADDING = Buffer.from(`<!--${" ".repeat(4096)}-->`);
const LIMITS: readonly ParserOptions[] = [
  { maxDepth: 3 },
  { maxDepth: 65 },
  { maxAttributes: 2 },
  { maxTokenSize: 30 },
];

/** It asks, and then has everything sent all the same, as a source may. What is held must not depend on that. */
class Overruler extends ProxyReceiver {
  override getDecliner(): undefined {
    declinerOf(this.next);
  }
}

/** It overrides an event, so nothing behind it can decline. */
class Insister extends ProxyReceiver {
  override endElement(): void {
    this.next.endElement();
  }
}

async function outcomeOf(
  job: Job,
  chunks: readonly Buffer[],
  options: ParserOptions,
  lead: (out: Receiver) => Receiver,
): Promise<string> {
  const output: Buffer[] = [];
  const notes: unknown[] = [];
  const note = (result: unknown): void => {
    if (Buffer.isBuffer(result)) output.push(result);
    else
      notes.push(
        result instanceof XmlError ? [result.code, result.message, result.location, result.excerpt] : result,
      );
  };
  try {
    await job.run(
      (out) => parse(chunks, lead(out), { ...options, preserve: job.preserve, onWarning: note }),
      note,
    );
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    note(error);
    // How much has been written by then depends on the size of the blocks.
    output.length = 0;
  }
  return JSON.stringify([Buffer.concat(output).toString("latin1"), notes]);
}

/** Does one job with and without declining, and tells how the outcomes differ, if they do. */
export async function examineDeclining(random: Random): Promise<string | undefined> {
  const isOdd = random(10) === 0;
  const document = isOdd ? oddlySpelled(random) : repetitiveDocument(random);
  const at = document.indexOf("<a xmlns:p");
  const bytes =
    at >= 0 && random(2) === 0
      ? Buffer.concat([document.subarray(0, at), PADDING, document.subarray(at)])
      : document;
  const cuts = Array.from(
    { length: [0, 0, 1, 5][random(4)] },
    () => bytes.length - random(document.length + 1),
  );
  const ends = [...cuts.sort((a, b) => a - b), bytes.length];
  const chunks = ends.map((end, i) => bytes.subarray(ends[i - 1] ?? 0, end));
  const [job, options] = [randomJob(random), LIMITS[random(8 * LIMITS.length)] ?? {}];

  const full = await outcomeOf(
    job,
    chunks,
    options,
    (out) => new (job.isLimited ? Overruler : Insister)(out),
  );
  const declined = await outcomeOf(job, chunks, options, (out) => out);
  if (full === declined) return undefined;
  let same = 0;
  while (full[same] === declined[same]) same++;
  const around = (outcome: string): string => outcome.slice(Math.max(0, same - 100), same + 200);
  const input = JSON.stringify(document.toString("latin1"));
  const setting = JSON.stringify({ ...options, preserve: job.preserve, ends });
  return `${job.name} ${setting} on ${input}\n  with every event: ${around(full)}\n  declining:        ${around(declined)}`;
}
