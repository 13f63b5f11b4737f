import { type Receiver, XmlError } from "@x/receiver-core";
import { rootTag } from "./framing/root.ts";
import { frameLimitOf, keep, Surroundings } from "./framing/surroundings.ts";
import type { PathOptions } from "./options.ts";
import { PathFilter } from "./path-filter.ts";
import { Frame, type Opening, type Place } from "./split/frame.ts";
import { Gauge } from "./split/gauge.ts";
import { Header } from "./split/header.ts";
import { limitOf } from "./stream/holdings.ts";

/** What a {@link Splitter} takes besides its path. */
export interface SplitOptions extends PathOptions {
  /** How many matches go into each part. */
  readonly records: number;
  /**
   * The most bytes in a part, as an `XmlSerializer` without indentation writes it. Only a part with a single record
   * can have more.
   */
  readonly maxSize?: number | undefined;
  /** Start each part with all that stands before the first record of its document. */
  readonly keepHeader?: boolean | undefined;
  /** Put the records under a new root, and not their ancestors: `name`, `Q{uri}name`, or `p:name` with `namespaces`. */
  readonly root?: string | undefined;
  /**
   * Makes the destination of a part, counted from 0 and on through streams that closed. The splitter opens it,
   * and closes or aborts it.
   */
  readonly createPart: (index: number) => Receiver;
}

/** With `maxSize`, there need be no limit on the number of records. */
type SplitBySize = Omit<SplitOptions, "records"> & {
  readonly records?: number | undefined;
  readonly maxSize: number;
};

/** Deals the matches of a path out to documents, each with the DOCTYPE and the ancestors of its records. */
export class Splitter extends PathFilter {
  readonly #options: SplitOptions | SplitBySize;
  readonly #outside: Surroundings;
  /** Where all records go, if there is a new root. */
  readonly #inRoot: Place | undefined;
  #header: Header | undefined;
  #gauge: Gauge | undefined;
  #place: Place = { parent: undefined, space: "" };
  #part: Frame | undefined;
  #partCount = 0;
  /** The parts of streams that closed are results, so their numbers are not given out again. */
  #earlierParts = 0;
  #recordsInPart = 0;
  /** Parts that are closed, and may still be writing. */
  #finishing: Receiver[] = [];

  constructor(path: string, options: SplitOptions | SplitBySize) {
    const outside = new Surroundings();
    super(path, options, { outside });
    checkOptions(options);
    this.#options = options;
    this.#outside = outside;
    if (options.root === undefined) {
      outside.boundaries = { startDocument: () => this.#beginHeader(), endRoot: () => this.#endRoot() };
      return;
    }
    const tag = rootTag(options.root, options);
    this.#inRoot = { parent: { tag, parent: undefined, depth: 1, space: "", isKept: true }, space: "" };
    // The DOCTYPE is that of another root.
    outside.boundaries = { endDocument: () => outside.documentType && outside.leaves++ };
  }

  /** How many elements are in no part. */
  get skipped(): number {
    return this.#outside.elements;
  }

  /** How many comments, instructions, DOCTYPEs and texts that are not blank are in no part. */
  get skippedLeaves(): number {
    return this.#outside.leaves;
  }

  override open(): void {
    super.open();
    const { maxSize } = this.#options;
    const parts = { admit: () => this.#admit(), end: () => this.#endPart() };
    this.#outside.open();
    this.#beginHeader();
    this.#gauge = maxSize === undefined ? undefined : new Gauge(maxSize, limitOf(this.#options), parts);
    this.#part = undefined;
    this.#partCount = this.#earlierParts;
    this.#finishing = [];
  }

  override close(): void {
    super.close();
    try {
      this.#endPart();
    } catch (error) {
      this.abort(error);
      throw error;
    }
    this.#earlierParts = this.#partCount;
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#part?.out.abort(reason);
    this.#part = undefined;
  }

  override drain(): Promise<void> | undefined {
    const parts = [...this.#finishing.splice(0), this.#part?.out];
    const pending = parts.map((part) => part?.drain()).filter((drained) => drained !== undefined);
    return pending.length === 0 ? undefined : Promise.all(pending).then(() => {});
  }

  /** Between parts it cannot be known, so the answer is yes. */
  override usesTypeAnnotations(): boolean {
    return this.#part?.out.usesTypeAnnotations() ?? true;
  }

  protected beginMatch(): Receiver {
    const place = { parent: this.#outside.parent, space: this.#outside.takeSpace() };
    this.#place = this.#inRoot ?? place;
    keep(this.#place.parent);
    this.#gauge?.beginRecord(this.#part && this.#place);
    return this.#gauge ?? this.#admit();
  }

  protected endMatch(): void {
    this.#gauge?.endRecord();
    if (this.#place.parent === undefined) this.#endRoot();
    else if (++this.#recordsInPart === this.#options.records) this.#endPart();
  }

  #beginHeader(): void {
    if (this.#options.keepHeader) this.#header = new Header(this.#outside, frameLimitOf(this.#options));
  }

  #endRoot(): void {
    this.#endPart();
    this.#beginHeader();
  }

  #admit(): Receiver {
    const part = this.#part ?? this.#beginPart();
    part.moveTo(this.#place);
    return part.out;
  }

  #opening(): Opening {
    if (this.#inRoot) return { events: [] };
    const { documentProperties, declarations } = this.#outside;
    return this.#header?.opening(this.#place) ?? { properties: documentProperties, events: declarations };
  }

  #beginPart(): Frame {
    const opening = this.#opening();
    this.#gauge?.beginPart(opening, this.#place);
    const out = this.#options.createPart(this.#partCount++);
    out.setPipelineConfiguration(this.getPipelineConfiguration());
    const systemId = this.getSystemId();
    if (systemId !== undefined) out.setSystemId(systemId);
    const part = new Frame(out);
    this.#part = part;
    this.#recordsInPart = 0;
    out.open();
    part.begin(opening);
    return part;
  }

  #endPart(): void {
    const part = this.#part;
    if (part === undefined) return;
    part.end();
    this.#part = undefined;
    this.#finishing.push(part.out);
    part.out.close();
  }
}

function checkOptions({ records, maxSize, keepHeader, root }: SplitOptions | SplitBySize): void {
  const isCount = (value: number | undefined): boolean => Number.isInteger(value) && (value as number) > 0;
  if (maxSize !== undefined && !isCount(maxSize))
    throw new XmlError("XML_BAD_OPTION", "`maxSize` must be a positive whole number");
  if (!isCount(records ?? maxSize))
    throw new XmlError("XML_BAD_OPTION", "`records` must be a positive whole number");
  if (keepHeader && root !== undefined)
    throw new XmlError("XML_BAD_OPTION", "a header belongs to the old root, so give `keepHeader` or `root`");
}
