import type { DocType, PipelineConfiguration, Receiver } from "@x/receiver-core";
import { type Ancestor, frameLimitOf, keep, Surroundings } from "../framing/surroundings.ts";
import type { PathOptions } from "../options.ts";
import { PathFilter } from "../path-filter.ts";
import { sameDocType, sameLineage, sameTag } from "./likeness.ts";
import { ReferenceGuard } from "./reference-guard.ts";
import { Remainder } from "./remainder.ts";
import type { MergeSummary } from "./summary.ts";

/** Passes the first document of one stream, with the records of the others after its last. */
export class RecordMerger extends PathFilter {
  readonly #next: Receiver;
  readonly #guard: Receiver;
  readonly #outside: Surroundings;
  readonly #remainder: Remainder;
  readonly #onSummary: ((summary: MergeSummary) => void) | undefined;
  readonly #tally = { moved: 0, unmatched: 0, otherDocTypes: 0 };
  #isInFirst = true;
  #docType: DocType | undefined;
  /** The element that takes the records of the others. */
  #target: Ancestor | undefined;
  /** Of the document at hand: the element that answers to that, and the parent of its latest record. */
  #counterpart: Ancestor | undefined;
  #latest: Ancestor | undefined;
  /** Where its records go, once it has had one. */
  #out: Receiver | undefined;

  constructor(
    next: Receiver,
    path: string,
    options: PathOptions,
    onSummary?: (summary: MergeSummary) => void,
  ) {
    const outside = new Surroundings();
    super(path, options, { outside });
    this.#next = next;
    this.#guard = new ReferenceGuard(next);
    this.#outside = outside;
    this.#onSummary = onSummary;
    this.#remainder = new Remainder(next, outside, frameLimitOf(options));
    outside.copy = this.#remainder;
    outside.boundaries = {
      startDocument: () => this.#isInFirst && this.#remainder.startDocument(outside.documentProperties),
      endRoot: () => outside.isInDocument || this.#endDocument(),
      endDocument: () => {
        if (this.#isInFirst) this.#remainder.endDocument();
        this.#endDocument();
      },
    };
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    this.#next.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    this.#next.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#next.open();
  }

  override close(): void {
    super.close();
    try {
      const { elements, leaves } = this.#outside;
      this.#onSummary?.({ ...this.summary, ...this.#tally, skipped: elements, skippedLeaves: leaves });
      this.#remainder.flush();
    } catch (error) {
      this.abort(error);
      throw error;
    }
    this.#next.close();
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#next.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#next.drain();
  }

  override usesTypeAnnotations(): boolean {
    return this.#next.usesTypeAnnotations();
  }

  protected beginMatch(): Receiver {
    const { parent, documentType } = this.#outside;
    const space = this.#outside.takeSpace();
    if (this.#isInFirst) {
      this.#remainder.passRecord();
      this.#out = this.#next;
      return this.#out;
    }
    this.#target ??= this.#remainder.makeRoom(parent);
    if (!this.#counterpart && parent !== this.#latest && sameLineage(parent, this.#target, sameTag)) {
      this.#counterpart = parent;
      keep(parent);
    }
    this.#latest = parent;
    if (!parent || parent !== this.#counterpart) this.#tally.moved++;
    if (space !== "") this.#next.characters(space);
    this.#out ??= sameDocType(documentType, this.#docType) ? this.#next : this.#guard;
    return this.#out;
  }

  protected endMatch(): void {}

  #endDocument(): void {
    const outside = this.#outside;
    if (this.#isInFirst) {
      this.#isInFirst = false;
      this.#docType = outside.documentType;
      outside.copy = undefined;
      outside.elements = outside.leaves = 0;
    }
    if (this.#out === undefined) this.#tally.unmatched++;
    if (this.#out === this.#guard) this.#tally.otherDocTypes++;
    this.#out = this.#counterpart = this.#latest = undefined;
  }
}
