import type { SourceDocument, SourceText } from "@x/receiver-core";
import { declarationMarkup } from "../markup.ts";
import type { Page } from "./page.ts";

/** What is asked of the output as a whole. */
export interface FrameOptions {
  readonly declaration?: boolean | undefined;
  readonly encoding?: "utf-8" | undefined;
  readonly isString: boolean;
}

/** Writes what lies around the nodes of a document's top level: its head, and the white space between them. */
export class Frame {
  readonly #page: Page;
  readonly #options: FrameOptions;
  readonly #properties: number;
  readonly #fallback: SourceDocument | undefined;
  #hasHead = false;
  /** Whether the output is at the start of its first line, and whether it ends with a node that is new. */
  #isAtStart = true;
  #isAfterNew = false;
  /** The last node that has a source: its number, and its end. Before the first, the document stands for one. */
  #last: SourceText | undefined;
  /** White space that was sent, which takes the place of what the input had. */
  #sent: [text: string, isVerbatim: boolean][] | undefined;

  /** @param fallback The document that was being read when this one started, in case its first node has no source. */
  constructor(page: Page, options: FrameOptions, properties: number, fallback: SourceDocument | undefined) {
    this.#page = page;
    this.#options = options;
    this.#properties = properties;
    this.#fallback = fallback;
  }

  space(text: string, isVerbatim: boolean): void {
    this.#sent ??= [];
    this.#sent.push([text, isVerbatim]);
  }

  /** Writes what stands before a node. */
  before(given: SourceText | undefined): void {
    const page = this.#page;
    const isTopLevel = given?.gapBefore !== undefined;
    if (!this.#hasHead) this.#writeHead(this.#choose(isTopLevel ? given.document : undefined));
    const source = isTopLevel && given.document === page.document ? given : undefined;
    if (source) page.follow(source);
    const gap = source
      ? this.#between(source.gapBefore as string, source.index)
      : this.#isAtStart
        ? ""
        : page.lineEnd;
    this.#writeGap(gap);
    this.#isAtStart = false;
    this.#isAfterNew = source === undefined;
  }

  /** Notes the token that a node has ended with. */
  after(source: SourceText | undefined): void {
    if (source?.document === this.#page.document && !this.#isAfterNew) this.#last = source;
  }

  end(): void {
    const { document, lineEnd } = this.#page;
    this.#writeGap(document ? this.#between(document.lastGap, document.lastIndex + 1) : lineEnd);
  }

  #writeGap(gap: string): void {
    const page = this.#page;
    for (const [text, isVerbatim] of this.#sent ?? [[gap, true]])
      page.write(isVerbatim ? page.own(text) : page.withLineEnds(text.replaceAll("\r", "")));
    this.#sent = undefined;
  }

  /** The gap before the token with this number. Where nodes have gone, the lines that they had to themselves go too. */
  #between(before: string, index: number): string {
    const { document, lineEnd } = this.#page;
    if (this.#isAfterNew)
      return before === "" && this.#last === undefined && index <= (document as SourceDocument).lastIndex
        ? lineEnd
        : before;
    const [after, previous] = this.#last
      ? [this.#last.gapAfter ?? "", this.#last.index]
      : [document?.gap ?? "", (document?.firstIndex ?? 0) - 1];
    if (index === previous + 1) return before;
    const lineStart = /^(.*[\r\n])?/s.exec(after)?.[0] ?? "";
    const rest = /\r\n?|\n/.exec(before);
    if (lineStart === "" && !this.#isAtStart) return before;
    return rest ? lineStart + before.slice(rest.index + rest[0].length) : after;
  }

  /** A node from another input, such as a fragment, does not make the document one of that input. */
  #choose(own: SourceDocument | undefined): SourceDocument | undefined {
    return own && (this.#fallback === undefined || own.input === this.#fallback.input) ? own : this.#fallback;
  }

  #writeHead(document: SourceDocument | undefined): void {
    const [page, { declaration = true, encoding, isString }] = [this.#page, this.#options];
    this.#hasHead = true;
    page.document = document;
    page.hasOwnDocType = false;
    const mayKeep = !isString && declaration && encoding === undefined;
    page.hasOwnEncoding = document !== undefined && mayKeep && page.adoptEncoding(document);
    let head = document ? page.own(document.head) : declarationMarkup(this.#properties);
    if (!declaration) head = "";
    if (!page.hasOwnEncoding && !isString && document?.encoding !== "utf-8")
      head = head.replace(/(\sencoding\s*=\s*["'])(?!utf-8["'])[^"']*/i, "$1UTF-8");
    page.write(head);
    this.#isAtStart = !head.includes("<");
  }
}
