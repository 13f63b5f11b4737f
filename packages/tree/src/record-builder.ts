import {
  asText,
  type DocType,
  flatten,
  type Item,
  type Location,
  type Receiver,
  type SingleItem,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { TreeBuilder } from "./tree-builder.ts";

/** What each node counts for, besides its text, as in `@x/select`. */
const NODE_SIZE = 20;

/** One event of a text node, or the one of a comment or instruction. */
export interface Piece {
  readonly text: string;
  readonly location: Location | undefined;
  readonly properties: number | undefined;
}

/** What the events of a node said, of which a tree keeps only part. */
export type Origin = StartTag | Piece[];

/** A top-level item, and all that it takes to send it on as it came. */
export class BuiltRecord {
  item: SingleItem = "";
  location: Location | undefined;
  properties: number | undefined;
  /** One for each node but a document, in document order. An item that came whole has none. */
  readonly origins: Origin[] = [];
  /** What a document's DOCTYPE declared, and how many nodes came before that. */
  readonly declarations: ((out: Receiver) => void)[] = [];
  nodesBeforeDeclarations = 0;
  isAppended = false;
  size = 0;
}

/** Builds each top-level item into a record, up to a size. */
export class RecordBuilder extends TreeBuilder {
  readonly #maxSize: number;
  readonly #onRecord: (record: BuiltRecord) => void;
  #record = new BuiltRecord();
  /** The pieces of the text node that is open. */
  #text: Piece[] | undefined;
  #depth = 0;

  constructor(maxSize: number, onRecord: (record: BuiltRecord) => void) {
    super((item) => this.#finish(item));
    this.#maxSize = maxSize;
    this.#onRecord = onRecord;
  }

  override open(): void {
    super.open();
    this.#record = new BuiltRecord();
    this.#text = undefined;
    this.#depth = 0;
  }

  override startDocument(properties?: number): void {
    super.startDocument();
    if (this.#depth++ > 0) return;
    this.#record.properties = properties;
    this.#record.location = { systemId: this.getSystemId(), line: 1, column: 1 };
  }

  override endDocument(): void {
    this.#depth--;
    super.endDocument();
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#record.nodesBeforeDeclarations = this.#record.origins.length;
    this.#declare((out) => out.docType(docType, location, properties));
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#declare((out) => out.setUnparsedEntity(name, systemId, publicId));
  }

  override startElement(tag: StartTag): void {
    let size = tag.name.localName.length;
    for (const { value } of tag.attributes) size += NODE_SIZE + `${value}`.length;
    this.#note(tag, tag.location, size);
    this.#depth++;
    super.startElement(tag);
  }

  override endElement(): void {
    this.#text = undefined;
    this.#depth--;
    super.endElement();
  }

  override characters(given: string, location?: Location, properties?: number): void {
    const text = asText(given);
    if (text !== "") {
      const pieces = this.#text ?? [];
      if (pieces.length === 0) this.#note(pieces, location, 0);
      this.#text = pieces;
      pieces.push({ text, location, properties });
      this.#grow(text.length);
    }
    super.characters(text);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#note([{ text, location, properties }], location, `${text}`.length);
    super.comment(text);
  }

  override processingInstruction(
    target: string,
    text: string,
    location?: Location,
    properties?: number,
  ): void {
    this.#note([{ text, location, properties }], location, `${target}${text}`.length);
    super.processingInstruction(target, text);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.#depth > 0) {
      super.append(item, location, properties);
      return;
    }
    this.#endLooseText();
    for (const member of flatten(item)) {
      Object.assign(this.#record, { location, properties, isAppended: true });
      this.#finish(member);
    }
  }

  #declare(send: (out: Receiver) => void): void {
    if (this.#depth > 0) this.#record.declarations.push(send);
  }

  /** Text outside any element is a record once something else comes. */
  #endLooseText(): void {
    if (this.#depth === 0 && this.#text) super.append([]);
  }

  #note(origin: Origin, location: Location | undefined, size: number): void {
    this.#endLooseText();
    this.#text = undefined;
    this.#record.location ??= location;
    this.#record.origins.push(origin);
    this.#grow(NODE_SIZE + size);
  }

  #grow(size: number): void {
    const record = this.#record;
    record.size += size;
    if (record.size <= this.#maxSize) return;
    const message = `this record is over ${this.#maxSize} characters; choose smaller ones, or raise \`maxRecordSize\``;
    throw new XmlError("XML_BUFFER_LIMIT", message, { location: record.location });
  }

  #finish(item: SingleItem): void {
    const record = this.#record;
    record.item = item;
    this.#record = new BuiltRecord();
    this.#text = undefined;
    this.#onRecord(record);
  }
}
