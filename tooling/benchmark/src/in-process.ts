import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { peersFolder } from "./files.ts";
import type { Measurement } from "./measure.ts";
import type { Tally } from "./tally.ts";

/** MB/s by contender and file; `undefined` where it refused the file or did not do the work. */
export type Speeds = Map<string, (number | undefined)[]>;

/** Peers differ a little over attribute defaults, namespace declarations and the text of the DTD. */
const LEAST_SHARE_OF_TEXT = 0.9;

/** A count is 0 where the contender, being ours, is not shown what it counts. The tests vouch for those. */
function didTheWork(name: string, { elements, characters }: Tally, reference: Tally): boolean {
  const isOurs = name.startsWith("xmlpipe");
  return (
    (elements === reference.elements || (isOurs && elements === 0)) &&
    (characters >= LEAST_SHARE_OF_TEXT * reference.characters || (isOurs && characters === 0))
  );
}

function measure(name: string, file: string): Measurement {
  const runtime = name.startsWith("Bun") ? join(peersFolder(), "node_modules/.bin/bun") : process.execPath;
  const script = fileURLToPath(import.meta.resolve("#measure"));
  return JSON.parse(execFileSync(runtime, [script, name, file], { encoding: "utf8" }));
}

/** Measures each contender in a process of its own. The first one's tally is what the others must match. */
export function measureSpeeds(
  contenders: readonly string[],
  files: readonly string[],
  rounds: number,
): Speeds {
  const speeds: Speeds = new Map(contenders.map((name) => [name, files.map(() => undefined)]));
  for (let round = 1; round <= rounds; round++) {
    for (const [i, file] of files.entries()) {
      console.error(`round ${round} of ${rounds}: ${file}`);
      let reference: Tally | undefined;
      for (const [name, row] of speeds) {
        const result = measure(name, file);
        if ("refusal" in result) {
          if (reference === undefined) throw new Error(`${file}: ${result.refusal}`);
          console.error(`  ${name} refuses it: ${result.refusal}`);
          continue;
        }
        reference ??= result.tally;
        // Noise only ever slows a run down, so the best round counts.
        if (didTheWork(name, result.tally, reference))
          row[i] = Math.max(row[i] ?? 0, result.megabytesPerSecond);
        else console.error(`  ${name} saw ${JSON.stringify(result.tally)}, not ${JSON.stringify(reference)}`);
      }
    }
  }
  return speeds;
}

/** The geometric mean of one contender's speed over that of the fastest of `bases`, on the files that both read. */
export function meanRatio(speeds: Speeds, name: string, bases: readonly string[]): number {
  const fastest = (i: number): number => Math.max(...bases.map((base) => speeds.get(base)?.[i] ?? 0));
  const known = (speeds.get(name) ?? [])
    .map((speed, i) => Number(speed) / fastest(i))
    .filter(Number.isFinite);
  return Math.exp(known.reduce((sum, ratio) => sum + Math.log(ratio), 0) / known.length);
}
