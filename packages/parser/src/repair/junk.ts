import type { Input } from "../input/input.ts";
import type { Context } from "../scan/context.ts";
import { isPrologAt, isTagAt } from "./outskirts.ts";
import type { Repairs } from "./repairs.ts";

/** Skips what is no XML before and after a root. It never skips a tag, since that might be the data. */
export class JunkSkipper {
  /** Whether the last thing that was read is junk, which may go on. */
  isActive = false;
  readonly #context: Context;
  readonly #repairs: Repairs;

  constructor(context: Context, repairs: Repairs) {
    this.#context = context;
    this.#repairs = repairs;
  }

  /** Whether markup starts at `pos`; `undefined` if input yet to come must tell. */
  isMarkupAt(input: Input, pos: number, isAfterRoot: boolean): boolean | undefined {
    if (input.text[pos] !== "<") return false;
    // What follows the last root may be any bytes, and those can look like the start of an instruction.
    const takesProlog = !this.isActive || !isAfterRoot || this.#context.options.multipleDocuments;
    const [isTag, isProlog] = [isTagAt(input.text, pos), takesProlog ? isPrologAt(input.text, pos) : false];
    return isTag || isProlog || (isTag === undefined || isProlog === undefined ? undefined : false);
  }

  /** Skips from `pos` to the next markup, or as far as the input goes. */
  skip(input: Input, pos: number, isAfterRoot: boolean): number {
    if (!this.isActive) {
      const side = isAfterRoot ? "after the root element" : "before the document";
      this.#repairs.note(
        isAfterRoot ? "TRAILER" : "PROLOG",
        input,
        pos,
        () => `what stands ${side} is no XML, and is skipped`,
      );
    }
    this.isActive = true;
    let end = pos;
    for (let isMarkup: boolean | undefined = false; isMarkup === false && end < input.end; ) {
      const next = input.text.indexOf("<", end + 1);
      end = next < 0 ? input.end : next;
      isMarkup = this.isMarkupAt(input, end, isAfterRoot);
    }
    // A last line end may be a CR whose LF is yet to come, and the source cannot be cut between those.
    this.#context.annotator?.skip(pos, end === input.end && input.text.endsWith("\n") ? end - 1 : end);
    return end;
  }
}
