import type { Receiver } from "@x/receiver-core";
import { CommentStripper, IndentationStripper, WhitespaceStripper } from "@x/strip";
import type { Flag } from "../command-line/command.ts";
import { INDENT_LOOKAHEAD } from "../command-line/shared-flags.ts";

/** The flags that choose a canonical form. */
export interface FormFlags {
  readonly comments?: boolean;
  readonly exclusive?: boolean;
  readonly ignoreWhitespace?: boolean;
  readonly ignoreIndentation?: boolean;
  readonly indentLookahead?: number;
  readonly ignorePrefixes?: boolean;
  readonly inclusivePrefixes?: readonly string[];
}

export const FORM_FLAGS: readonly Flag[] = [
  { usage: "--comments", help: "keep comments" },
  { usage: "--exclusive", help: "use Exclusive Canonical XML" },
  { usage: "--ignore-whitespace", help: "drop text that is only white space, even between words" },
  {
    usage: "--ignore-indentation",
    help: "drop only the white space that lays elements out",
    conflicts: ["ignoreWhitespace"],
  },
  INDENT_LOOKAHEAD,
  { usage: "--ignore-prefixes", help: "rename prefixes to n0, n1, ... as Canonical XML 2.0 does" },
  {
    usage: "--inclusive-prefixes <list>",
    help: "exclusive, but declare these prefixes or #default even if unused",
    parse: (text, earlier: string[] = []) => [...earlier, ...text.split(/[\s,]+/).filter(Boolean)],
    conflicts: ["ignorePrefixes"],
  },
];

/** Puts what `--ignore-whitespace` and `--ignore-indentation` need in front of a canonical destination. */
export function beforeCanonical(destination: Receiver, flags: FormFlags): Receiver {
  if (flags.ignoreIndentation) return new IndentationStripper(destination, flags);
  if (!flags.ignoreWhitespace) return destination;
  const stripper = new WhitespaceStripper(destination);
  // A comment that does not count must not split text, or it would decide which white space stays.
  return flags.comments ? stripper : new CommentStripper(stripper, { keepProcessingInstructions: true });
}
