import { type DocType, type Location, type Receiver, type StartTag, XmlError } from "@x/receiver-core";
import type { PathOptions } from "./options.ts";
import { PathFilter } from "./path-filter.ts";

/** What a {@link Splitter} takes besides its path. */
export interface SplitOptions extends PathOptions {
  /** How many matches go into each part. */
  readonly records: number;
  /**
   * Makes the destination of a part, counted from 0 and on through streams that closed. The splitter opens it,
   * and closes or aborts it.
   */
  readonly createPart: (index: number) => Receiver;
}

/** Deals the matches of a path out to documents, each with the DOCTYPE and the ancestors of its records. */
export class Splitter extends PathFilter {
  readonly #options: SplitOptions;
  readonly #ancestors: StartTag[] = [];
  #prolog: ((part: Receiver) => void)[] = [];
  #documentProperties: number | undefined;
  #part: Receiver | undefined;
  #partCount = 0;
  /** The parts of streams that closed are results, so their numbers are not given out again. */
  #earlierParts = 0;
  #recordsInPart = 0;
  /** How many of the ancestors are open in the part, and how many have ever been written. */
  #written = 0;
  #used = 0;
  #skipped = 0;
  /** Parts that are closed, and may still be writing. */
  #finishing: Receiver[] = [];

  constructor(path: string, options: SplitOptions) {
    super(path, options);
    this.#options = options;
    if (!Number.isInteger(options.records) || options.records < 1) {
      throw new XmlError("XML_BAD_OPTION", "`records` must be a positive whole number");
    }
  }

  /** How many elements are in no part, being neither in a record nor around one. */
  get skipped(): number {
    return this.#skipped;
  }

  override open(): void {
    super.open();
    this.#ancestors.length = 0;
    this.#prolog = [];
    this.#documentProperties = undefined;
    this.#part = undefined;
    this.#partCount = this.#earlierParts;
    this.#written = 0;
    this.#used = 0;
    this.#skipped = 0;
    this.#finishing = [];
  }

  override startDocument(properties?: number): void {
    super.startDocument(properties);
    if (this.#ancestors.length > 0 || this.#part) return;
    this.#documentProperties = properties;
    this.#prolog = [];
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    super.docType(docType, location, properties);
    this.#prolog.push((part) => part.docType(docType, location, properties));
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#prolog.push((part) => part.setUnparsedEntity(name, systemId, publicId));
  }

  override close(): void {
    super.close();
    this.#earlierParts = this.#partCount;
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#part?.abort(reason);
    this.#part = undefined;
  }

  override drain(): Promise<void> | undefined {
    const parts = [...this.#finishing.splice(0), this.#part];
    const pending = parts.map((part) => part?.drain()).filter((drained) => drained !== undefined);
    return pending.length === 0 ? undefined : Promise.all(pending).then(() => {});
  }

  /** Between parts it cannot be known, so the answer is yes. */
  override usesTypeAnnotations(): boolean {
    return this.#part?.usesTypeAnnotations() ?? true;
  }

  protected override enterOutside(tag: StartTag): void {
    this.#ancestors.push(tag);
  }

  protected override leaveOutside(): void {
    this.#ancestors.pop();
    const depth = this.#ancestors.length;
    if (this.#used > depth) this.#used = depth;
    else this.#skipped++;
    if (depth === 0) this.#endPart();
    else this.#closeAncestors(depth);
  }

  protected beginMatch(): Receiver {
    const part = this.#part ?? this.#beginPart();
    for (; this.#written < this.#ancestors.length; this.#written++) {
      this.#breakLine();
      part.startElement(this.#ancestors[this.#written]);
    }
    this.#used = this.#written;
    this.#breakLine();
    return part;
  }

  protected endMatch(): void {
    if (++this.#recordsInPart === this.#options.records || this.#ancestors.length === 0) this.#endPart();
  }

  #beginPart(): Receiver {
    const part = this.#options.createPart(this.#partCount++);
    part.setPipelineConfiguration(this.getPipelineConfiguration());
    const systemId = this.getSystemId();
    if (systemId !== undefined) part.setSystemId(systemId);
    this.#part = part;
    this.#recordsInPart = 0;
    part.open();
    part.startDocument(this.#documentProperties);
    for (const send of this.#prolog) send(part);
    return part;
  }

  #endPart(): void {
    const part = this.#part;
    if (part === undefined) return;
    this.#closeAncestors(0);
    part.endDocument();
    this.#part = undefined;
    this.#finishing.push(part);
    part.close();
  }

  #closeAncestors(depth: number): void {
    for (; this.#written > depth; this.#written--) {
      this.#breakLine();
      this.#part?.endElement();
    }
  }

  #breakLine(): void {
    if (this.#written > 0) this.#part?.characters("\n");
  }
}
