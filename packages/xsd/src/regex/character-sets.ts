import { isNCName } from "@x/receiver-core";
import { BLOCKS } from "./blocks.ts";

/** Tells whether a code point is in the set. */
export type CharacterSet = (point: number) => boolean;

const CATEGORY = /^(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

export function range(first: number, last: number): CharacterSet {
  return (point) => point >= first && point <= last;
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  return (point) => sets.some((set) => set(point));
}

export function complement(set: CharacterSet): CharacterSet {
  return (point) => !set(point);
}

function matching(expression: RegExp): CharacterSet {
  return (point) => expression.test(String.fromCodePoint(point));
}

/** What `\p{name}` stands for. */
export function property(name: string): CharacterSet | undefined {
  if (CATEGORY.test(name)) return matching(new RegExp(`\\p{${name}}`, "u"));
  if (!name.startsWith("Is") || !Object.hasOwn(BLOCKS, name.slice(2))) return undefined;
  const bounds = BLOCKS[name.slice(2)];
  return union(bounds.flatMap((first, i) => (i % 2 === 0 ? [range(first, bounds[i + 1])] : [])));
}

export const ANY_BUT_LINE_END: CharacterSet = (point) => point !== 0x0a && point !== 0x0d;

/** [37] MultiCharEsc, in lower case. The capital is the complement. */
export const CLASS_ESCAPES: Readonly<Record<string, CharacterSet>> = {
  s: (point) => point === 0x20 || point === 0x09 || point === 0x0a || point === 0x0d,
  i: (point) => point === 0x3a || isNCName(String.fromCodePoint(point)),
  c: (point) => point === 0x3a || isNCName(`a${String.fromCodePoint(point)}`),
  d: (point) => (point < 0x80 ? point >= 0x30 && point <= 0x39 : /\p{Nd}/u.test(String.fromCodePoint(point))),
  w: (point) => /[^\p{P}\p{Z}\p{C}]/u.test(String.fromCodePoint(point)),
};
