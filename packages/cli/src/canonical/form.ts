import type { Receiver } from "@x/receiver-core";
import { CommentStripper, WhitespaceStripper } from "@x/strip";
import type { Flag } from "../command-line/command.ts";

/** The flags that choose a canonical form. */
export interface FormFlags {
  readonly comments?: boolean;
  readonly exclusive?: boolean;
  readonly ignoreWhitespace?: boolean;
  readonly ignorePrefixes?: boolean;
}

export const FORM_FLAGS: readonly Flag[] = [
  { usage: "--comments", help: "keep comments" },
  { usage: "--exclusive", help: "use Exclusive Canonical XML" },
  { usage: "--ignore-whitespace", help: "drop text that is only white space" },
  { usage: "--ignore-prefixes", help: "rename prefixes to n0, n1, ... as Canonical XML 2.0 does" },
];

/** Puts what `--ignore-whitespace` needs in front of a canonical destination. */
export function beforeCanonical(destination: Receiver, flags: FormFlags): Receiver {
  if (!flags.ignoreWhitespace) return destination;
  const stripper = new WhitespaceStripper(destination);
  // A comment that does not count must not split text, or it would decide which white space stays.
  return flags.comments ? stripper : new CommentStripper(stripper, { keepProcessingInstructions: true });
}
