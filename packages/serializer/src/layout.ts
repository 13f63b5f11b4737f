import { preservesSpace, qualifiedName, type SourceText, type StartTag, XmlError } from "@x/receiver-core";
import type { Spacing } from "./spacing.ts";

/** Decides whether the white space in one element may be changed. These rules hold for indenting and minifying alike. */
export class Layout {
  readonly parent: Layout | undefined;
  readonly depth: number;
  /** `open` until it shows text, ends, or outgrows the lookahead. */
  state: "open" | "indented" | "untouched";
  readonly #name: string;
  readonly #source: SourceText | undefined;
  readonly #spacing: Spacing;
  #hasElement = false;
  /** The white space since its last child element: none, some, or some with a line break. */
  #run: "none" | "inline" | "broken" = "none";
  /** Whether it has a comment or instruction since then, and whether any that starts a line. */
  #hasRemark = false;
  #hasRemarkLine = false;
  /** Whether there was white space before its first child element, and whether between two. */
  #startsWithSpace = false;
  #hasSpaceBetween = false;

  constructor(tag: StartTag, parent: Layout | undefined, spacing: Spacing) {
    this.parent = parent;
    this.depth = parent === undefined ? 0 : parent.depth + 1;
    this.state = preservesSpace(tag, false) || parent?.state === "untouched" ? "untouched" : "open";
    this.#name = qualifiedName(tag.name);
    this.#source = tag.location?.source;
    this.#spacing = spacing;
  }

  get isAfterElementAndSpace(): boolean {
    return this.#hasElement && this.#run === "inline";
  }

  meetSpace(text: string): void {
    this.#run = this.#run === "broken" || text.includes("\n") ? "broken" : "inline";
  }

  meetRemark(startsLine: boolean): void {
    this.#hasRemark = true;
    this.#hasRemarkLine ||= startsLine;
  }

  meetElement(): void {
    // A bare space between two elements, as in <b>a</b> <i>b</i>, is a word space.
    if (
      this.isAfterElementAndSpace &&
      (this.state === "open" || this.#spacing.minifies || this.#spacing.isFaithful)
    )
      this.meetText();
    this.#endRun();
    if (this.#hasElement) this.#hasSpaceBetween ||= this.#run !== "none";
    else this.#startsWithSpace = this.#run !== "none";
    this.#hasElement = true;
    this.#hasRemark = false;
    this.#run = "none";
  }

  meetText(): void {
    if (this.state === "indented") {
      throw new XmlError(
        "XML_INDENT_LIMIT",
        `<${this.#name}> holds text after all, but its start has been indented already; ` +
          "raise `indentLookahead`, or do not indent",
      );
    }
    this.state = "untouched";
  }

  meetEnd(): void {
    const { minifies, isFaithful } = this.#spacing;
    if (this.#spacing.hidesText(this.#source?.closing)) this.meetText();
    this.#endRun();
    if (this.state !== "open") return;
    // Line breaks part words too, as in <p><b>a</b>⏎<i>b</i></p>, unless both of its tags have one on their inside.
    const hasSpace = this.#startsWithSpace || this.#hasSpaceBetween || this.#run !== "none";
    const isWrappedProse =
      minifies && this.#hasElement && hasSpace && !(this.#startsWithSpace && this.#run === "broken");
    const hasLines = this.#hasElement || (isFaithful && this.#hasRemarkLine);
    this.state = hasLines && !isWrappedProse ? "indented" : "untouched";
  }

  /** Decides before the end, since no more can be held. */
  guess(): void {
    const isWrappedProse = this.#spacing.minifies && this.#hasSpaceBetween && !this.#startsWithSpace;
    this.state = this.#hasElement && !isWrappedProse ? "indented" : "untouched";
  }

  /** Taking white space away can join words where adding it cannot, so `minify` leaves any that is no indentation. */
  #endRun(): void {
    if (this.#spacing.minifies && this.state === "open" && this.#run === "inline" && !this.#hasRemark)
      this.state = "untouched";
  }
}
