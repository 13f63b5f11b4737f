import type { Receiver, StartTag } from "@x/receiver-core";
import { ReferenceGuard } from "./reference-guard.ts";
import type { MergeSummary } from "./summary.ts";

/** Puts the content of each document under one new root. */
export class DocumentMerger extends ReferenceGuard {
  readonly #root: StartTag;
  readonly #onSummary: ((summary: MergeSummary) => void) | undefined;
  #documents = 0;
  #docTypes = 0;

  constructor(next: Receiver, root: StartTag, onSummary?: (summary: MergeSummary) => void) {
    super(next);
    this.#root = root;
    this.#onSummary = onSummary;
  }

  override open(): void {
    super.open();
    this.next.startDocument();
    this.next.startElement(this.#root);
  }

  override startDocument(): void {
    this.#documents++;
    this.next.characters("\n");
  }

  override docType(): void {
    this.#docTypes++;
  }

  override setUnparsedEntity(): void {}
  override endDocument(): void {}

  protected override beforeClose(): void {
    const nothingLost = { nested: 0, namesSeen: [], skipped: 0, skippedLeaves: 0, moved: 0, unmatched: 0 };
    this.#onSummary?.({ ...nothingLost, count: this.#documents, otherDocTypes: this.#docTypes });
    this.next.characters("\n");
    this.next.endElement();
    this.next.endDocument();
  }
}
