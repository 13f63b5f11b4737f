import { FRAGMENTS, SEEDS } from "./seeds.ts";

/** A whole number from 0 up to, but not including, `bound`. */
export type Random = (bound: number) => number;

export function mutatedDocument(random: Random): Buffer {
  return mutated(Buffer.from(SEEDS[random(SEEDS.length)]), random);
}

export function mutated(original: Buffer, random: Random): Buffer {
  const pick = (list: readonly string[]): Buffer => Buffer.from(list[random(list.length)]);
  const sliceOf = (bytes: Buffer): Buffer => {
    const start = random(bytes.length + 1);
    return bytes.subarray(start, start + 1 + random(40));
  };
  let document = original;
  for (let left = 1 + random(3); left > 0; left--) {
    const insertions = [
      () => pick(FRAGMENTS),
      () => pick(FRAGMENTS),
      () => pick(FRAGMENTS),
      () => Buffer.alloc(0),
      () => sliceOf(document),
      () => sliceOf(pick(SEEDS)),
      () => Buffer.of(random(256)),
    ];
    const at = random(document.length + 1);
    const removed = [0, 0, 1, random(12)][random(4)];
    const inserted = insertions[random(insertions.length)]();
    document = Buffer.concat([document.subarray(0, at), inserted, document.subarray(at + removed)]);
  }
  return document;
}
