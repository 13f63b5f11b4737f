import type { Receiver } from "@x/receiver-core";
import { CommentStripper, WhitespaceStripper } from "@x/strip";
import type { FormFlags } from "./flags.ts";

/** Puts what `--ignore-whitespace` needs in front of a canonical destination. */
export function beforeCanonical(destination: Receiver, flags: FormFlags): Receiver {
  if (!flags.ignoreWhitespace) return destination;
  const stripper = new WhitespaceStripper(destination);
  // A comment that does not count must not split text, or it would decide which white space stays.
  return flags.comments ? stripper : new CommentStripper(stripper, { keepProcessingInstructions: true });
}
