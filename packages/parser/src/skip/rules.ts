import type { Needs } from "@x/receiver-core";

// What a run is held to, as bits. The WebAssembly has the same in its `layout.ts`.
export const NEEDS_TEXT = 1;
export const NEEDS_COMMENTS = 2;
export const COPIES = 4;
export const SERIALIZED = 8;
export const CANONICAL = 16;
export const NO_QUOTES = 32;
export const NO_APOSTROPHES = 64;
export const NO_SPACED_EMPTY_TAGS = 128;
export const NO_TIGHT_EMPTY_TAGS = 256;
/** A tag has one space before each attribute and no other, and only what must be escaped is. */
export const EXACT: number = SERIALIZED | CANONICAL;

/** A later version of the core may have further forms, and no run is known to have one of those. */
export function isUnderstood({ copier }: Needs): boolean {
  return (
    copier === undefined ||
    copier.form === "any" ||
    copier.form === "canonical" ||
    copier.form === "serialized"
  );
}

export function rulesOf({ text, comments, copier }: Needs): number {
  const rules = (text ? NEEDS_TEXT : 0) | (comments ? NEEDS_COMMENTS : 0);
  if (copier === undefined) return rules;
  const { form, quote, spacesEmptyTags } = copier;
  const exact = rules | COPIES | NO_APOSTROPHES | NO_SPACED_EMPTY_TAGS;
  if (form === "serialized") return exact | SERIALIZED;
  if (form === "canonical") return exact | CANONICAL | NO_TIGHT_EMPTY_TAGS;
  const quotes = quote === undefined ? 0 : quote === "'" ? NO_QUOTES : NO_APOSTROPHES;
  const emptyTags = spacesEmptyTags ? NO_TIGHT_EMPTY_TAGS : NO_SPACED_EMPTY_TAGS;
  return rules | COPIES | quotes | (spacesEmptyTags === undefined ? 0 : emptyTags);
}
