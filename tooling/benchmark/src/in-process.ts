import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Measurement } from "./measure.ts";
import type { Tally } from "./tally.ts";

/** MB/s by contender and file; `undefined` where it refused the file or did not do the work. */
export type Speeds = Map<string, (number | undefined)[]>;

/** Peers differ a little over attribute defaults, namespace declarations and the text of the DTD. */
const LEAST_SHARE_OF_TEXT = 0.9;

function didTheWork(tally: Tally, reference: Tally): boolean {
  return (
    tally.elements === reference.elements && tally.characters >= LEAST_SHARE_OF_TEXT * reference.characters
  );
}

/** Measures each contender in a process of its own. The first one's tally is what the others must match. */
export function measureSpeeds(
  contenders: readonly string[],
  files: readonly string[],
  rounds: number,
): Speeds {
  const speeds: Speeds = new Map(contenders.map((name) => [name, files.map(() => undefined)]));
  const script = fileURLToPath(import.meta.resolve("#measure"));
  for (let round = 1; round <= rounds; round++) {
    for (const [i, file] of files.entries()) {
      console.error(`round ${round} of ${rounds}: ${file}`);
      let reference: Tally | undefined;
      for (const [name, row] of speeds) {
        const result: Measurement = JSON.parse(
          execFileSync(process.execPath, [script, name, file], { encoding: "utf8" }),
        );
        if ("refusal" in result) {
          if (reference === undefined) throw new Error(`${file}: ${result.refusal}`);
          console.error(`  ${name} refuses it: ${result.refusal}`);
          continue;
        }
        reference ??= result.tally;
        // Noise only ever slows a run down, so the best round counts.
        if (didTheWork(result.tally, reference)) row[i] = Math.max(row[i] ?? 0, result.megabytesPerSecond);
        else console.error(`  ${name} saw ${JSON.stringify(result.tally)}, not ${JSON.stringify(reference)}`);
      }
    }
  }
  return speeds;
}

/** The geometric mean of one contender's speed over another's, on the files that both read. */
export function meanRatio(speeds: Speeds, name: string, base: string): number {
  const ratios = (speeds.get(name) ?? []).map((speed, i) => Number(speed) / Number(speeds.get(base)?.[i]));
  const known = ratios.filter(Number.isFinite);
  return Math.exp(known.reduce((sum, ratio) => sum + Math.log(ratio), 0) / known.length);
}
