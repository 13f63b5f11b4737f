import { copyLocation, type Location, XmlError } from "@x/receiver-core";
import type { InputBuffer } from "../input/buffer.ts";
import type { Input } from "../input/input.ts";

/** So many repairs of a kind are told one by one. */
const TOLD = 5;

/** The kinds of repair, each with its code and what a count of it is a count of. */
const KINDS = {
  CHARACTER: ["XML_REPAIRED_CHARACTER", "forbidden characters were read as U+FFFD"],
  BYTES: ["XML_REPAIRED_BYTES", "stray bytes were read as U+FFFD"],
  SURROGATES: ["XML_REPAIRED_SURROGATES", "pairs of surrogate references were read as their characters"],
  AMPERSAND: ["XML_REPAIRED_AMPERSAND", 'bare "&" were read as text'],
  LESS_THAN: ["XML_REPAIRED_LESS_THAN", '"<" in attribute values were read as text'],
  ENTITY: ["XML_REPAIRED_ENTITY", "entities were read as in HTML"],
  COMMENT: ["XML_REPAIRED_COMMENT", "comments had their hyphens parted"],
  PREFIX: ["XML_REPAIRED_PREFIX", "undeclared prefixes were bound"],
  NAME: ["XML_REPAIRED_NAME", "names had colons replaced"],
  DOCTYPE: ["XML_REPAIRED_DOCTYPE", "DOCTYPEs were skipped"],
  ENCODING: ["XML_REPAIRED_ENCODING", "encoding labels were passed over"],
  PROLOG: ["XML_REPAIRED_PROLOG", "documents had something in front"],
  TRAILER: ["XML_REPAIRED_TRAILER", "documents had something behind"],
  TRUNCATION: ["XML_REPAIRED_TRUNCATION", "ends were missing"],
} as const;

export type Kind = keyof typeof KINDS;

interface Tally {
  count: number;
  /** Where the last one is in the input. An unfinished token is read again, and must not count twice. */
  last: number;
  firstUntold: Location | undefined;
}

/** The end of a refusal that `repair` would have read. */
export function advice(does: string): string {
  return ` (\`repair\` ${does})`;
}

/** The same error, for a place where `repair` would not read it. */
export function unadvised<Failure>(error: Failure): Failure {
  if (error instanceof XmlError) error.message = error.message.replace(/ \(`repair` [^`]*$/, "");
  return error;
}

/** The account of what one parser has repaired. */
export class Repairs {
  /** Whether the token that is being read differs from its source. */
  isTokenChanged = false;
  /** Whether the input has ended, and the end tags that come are supplied. */
  isClosing = false;
  /** Whether an external entity is being read. It has come whole, so nothing in it is read twice. */
  isInExternal = false;
  #isQuiet = false;
  readonly #buffer: InputBuffer;
  readonly #onWarning: ((warning: XmlError) => void) | undefined;
  readonly #tallies = new Map<Kind, Tally>();

  constructor(buffer: InputBuffer, onWarning: ((warning: XmlError) => void) | undefined) {
    this.#buffer = buffer;
    this.#onWarning = onWarning;
  }

  /** Reads on trial. */
  quietly<Result>(read: () => Result): Result {
    this.#isQuiet = true;
    try {
      return read();
    } finally {
      this.#isQuiet = false;
    }
  }

  /** Notes a repair to the token that is being read. */
  change(kind: Kind, input: Input, offset: number, describe: () => string, locate?: () => Location): void {
    if (this.#isQuiet) return;
    this.isTokenChanged = true;
    this.note(kind, input, offset, describe, locate);
  }

  /** @param locate Gives the place, if `offset` only puts it in order. */
  note(kind: Kind, input: Input, offset: number, describe: () => string, locate?: () => Location): void {
    const at = this.#buffer.absolute(input.origin < 0 ? offset : input.origin);
    const tally = this.#tallies.get(kind) ?? { count: 0, last: -1, firstUntold: undefined };
    if (!this.isInExternal) {
      if (at <= tally.last) return;
      tally.last = at;
    }
    this.#tallies.set(kind, tally);
    if (++tally.count > TOLD + 1) return;
    const location = copyLocation(locate?.() ?? input.locate(offset));
    if (tally.count > TOLD) tally.firstUntold = location;
    else this.#warn(kind, describe(), location);
  }

  /** Tells how many went untold. */
  finish(): void {
    for (const [kind, { count, firstUntold }] of this.#tallies)
      if (firstUntold)
        this.#warn(kind, `and more from here on: ${count} ${KINDS[kind][1]} in all`, firstUntold);
    this.#tallies.clear();
  }

  #warn(kind: Kind, message: string, location: Location): void {
    this.#onWarning?.(new XmlError(KINDS[kind][0], message, { location }));
  }
}
