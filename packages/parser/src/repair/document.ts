import { XmlError } from "@x/receiver-core";
import { INCOMPLETE } from "../input/input.ts";
import type { Context } from "../scan/context.ts";
import { DocumentReader } from "../scan/document.ts";
import { skipDoctype } from "./doctype.ts";
import { JunkSkipper } from "./junk.ts";
import { findDeclaration, hasRootTag, looksLikeJson } from "./outskirts.ts";
import type { Repairs } from "./repairs.ts";

/** Reads what stands outside the root under `repair`, and ends input that is cut short. */
export class RepairingReader extends DocumentReader {
  readonly #repairs: Repairs;
  readonly #junk: JunkSkipper;
  /** Where in the whole input a declaration stands that has been read ahead of what is in front of it. */
  #readAhead = -1;

  constructor(context: Context, checkEncoding: (label: string) => string | undefined, repairs: Repairs) {
    super(context, checkEncoding);
    this.#repairs = repairs;
    this.#junk = new JunkSkipper(context, repairs);
  }

  override scan(): boolean {
    if (!super.scan()) return false;
    if (!this.input.isFinal) return true;
    if (this.phase !== "done") this.#endEarly();
    this.#repairs.finish();
    return true;
  }

  protected override readMisc(pos: number): number {
    const { input, context } = this;
    const isAfterRoot = this.phase === "epilog";
    const isMarkup = this.#junk.isMarkupAt(input, pos, isAfterRoot);
    if (isMarkup === undefined) return INCOMPLETE;
    if (!isMarkup) return this.#readOther(pos);
    this.#junk.isActive = false;
    if (context.buffer.absolute(pos) === this.#readAhead) return this.#skipDeclaration(pos);
    const isDeclaration = /^<\?xml[ \t\n]/.test(input.text.slice(pos, pos + 6));
    const startsAnother =
      isAfterRoot && (isDeclaration || /^<(!D|[^!?/])/.test(input.text.slice(pos, pos + 3)));
    // A document that is cut short before it has a root must not begin.
    if (startsAnother && context.options.multipleDocuments && !hasRootTag(input.text, pos))
      return input.needMore("the start of a document", pos);
    if (this.phase === "start" && !isDeclaration && !this.#readLateDeclaration(pos)) return INCOMPLETE;
    const keyword = input.text.slice(pos, pos + "<!DOCTYPE".length);
    const isMiscased = keyword !== "<!DOCTYPE" && keyword.toUpperCase() === "<!DOCTYPE";
    if (!isMiscased || isAfterRoot) return super.readMisc(pos);
    return skipDoctype(
      context,
      this.#repairs,
      pos,
      new XmlError("XML_BAD_DTD", "its keyword must be in capitals"),
    );
  }

  protected override meetLeadingSpace(pos: number): void {
    this.#repairs.note(
      "PROLOG",
      this.input,
      pos,
      () => "the XML declaration is not at the very start, and is read all the same",
    );
  }

  /** Junk stands before all markup or after the root. Anywhere else it may be what is left of a tag. */
  #readOther(pos: number): number {
    const { input } = this;
    const isFirst = this.phase === "start" && !this.#junk.isActive;
    const rest = isFirst ? input.text.slice(pos, pos + 256) : "";
    if (/^\[[ \t\n]*$/.test(rest) && rest.length < 256 && !input.isFinal) return INCOMPLETE;
    const isBeforeAll = this.phase === "start" || this.context.buffer.absolute(pos) < this.#readAhead;
    const isJunk =
      this.phase === "epilog" || (isBeforeAll && !(isFirst && (rest[0] === "<" || looksLikeJson(rest))));
    return isJunk ? this.#junk.skip(input, pos, this.phase === "epilog") : super.readMisc(pos);
  }

  /** Reads a declaration that has comments in front of it, if there is one. Tells whether that is known yet. */
  #readLateDeclaration(pos: number): boolean {
    const { input } = this;
    const at = findDeclaration(input.text, pos) ?? (input.isFinal ? -1 : undefined);
    if (at === undefined || at < 0) return at !== undefined;
    this.#readAhead = this.context.buffer.absolute(at);
    input.pos = at;
    this.readDeclaration(at, false);
    input.pos = pos;
    return true;
  }

  #skipDeclaration(pos: number): number {
    const end = this.input.text.indexOf("?>", pos) + "?>".length;
    this.context.annotator?.skip(pos, end);
    return end;
  }

  #endEarly(): void {
    const { input, content } = this;
    const start = input.pos;
    if (content.tags.open.depth > 0) content.closeAll(this.#repairs);
    else if (this.phase !== "epilog") this.failWithoutRoot();
    else if (!this.#junk.isActive)
      this.#repairs.note(
        "TRUNCATION",
        input,
        start,
        () => "the input is cut short, so what it has from here on is dropped",
      );
    this.context.annotator?.skip(this.phase === "epilog" ? start : -1, input.end);
    input.pos = input.end;
    this.context.receiver.endDocument();
  }
}
