import {
  asText,
  copyString,
  type DocType,
  type Item,
  isWhitespace,
  type Location,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import type { Deferred } from "../evaluate/node.ts";
import type { PathOptions } from "../options.ts";
import { limitOf } from "../stream/holdings.ts";

/** White space that is longer than this lays nothing out. */
const MAX_SPACE = 1024;

/** How much of a header or trailer may be held. One that is larger mostly means a wrong path. */
export function frameLimitOf({ maxRecordSize = 8 * 1024 * 1024 }: PathOptions): number {
  return limitOf({ maxRecordSize });
}

/** An element that is outside any record. */
export interface Ancestor {
  readonly tag: StartTag;
  readonly parent: Ancestor | undefined;
  /** 1 for a root. */
  readonly depth: number;
  /** The white space before its start tag. */
  readonly space: string;
  isKept: boolean;
}

/** Marks an element and those around it as being in the output. */
export function keep(innermost: Ancestor | undefined): void {
  for (let ancestor = innermost; ancestor?.isKept === false; ancestor = ancestor.parent)
    ancestor.isKept = true;
}

/** Is told where documents, but for those inside others, and outermost elements start and end. */
export interface Boundaries {
  startDocument?(): void;
  endRoot?(): void;
  endDocument?(): void;
}

/** Follows what stands outside the records: where the next one is, and what has gone by. */
export class Surroundings extends SequenceReceiver {
  boundaries: Boundaries = {};
  /** Where all of it also goes at present, except the start and end of the document. */
  copy: Receiver | undefined;
  parent: Ancestor | undefined;
  documentProperties: number | undefined;
  documentType: DocType | undefined;
  /** The DOCTYPE and its unparsed entities. */
  declarations: Deferred[] = [];
  /** Elements that have ended without being kept. */
  elements = 0;
  /** Comments, instructions, and text that is not blank. */
  leaves = 0;
  #documents = 0;
  #space = "";
  #isInText = false;

  /** The text since the last other node, if it is blank. */
  get space(): string {
    return this.#isInText || this.#space.length > MAX_SPACE ? "" : this.#space;
  }

  get isInDocument(): boolean {
    return this.#documents > 0;
  }

  /** Gives the white space before a node that is starting. */
  takeSpace(): string {
    const { space } = this;
    this.#space = "";
    this.#isInText = false;
    return space;
  }

  override open(): void {
    this.copy = this.parent = this.documentProperties = this.documentType = undefined;
    this.declarations = [];
    this.elements = this.leaves = this.#documents = 0;
    this.takeSpace();
  }

  override startDocument(properties?: number): void {
    if (this.#documents++ > 0 || this.parent) return;
    this.documentProperties = properties;
    this.documentType = undefined;
    this.declarations = [];
    this.takeSpace();
    this.boundaries.startDocument?.();
  }

  override endDocument(): void {
    if (--this.#documents === 0 && !this.parent) this.boundaries.endDocument?.();
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    if (this.parent) return;
    this.documentType = docType;
    this.#declare((out) => out.docType(docType, location, properties));
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    if (!this.parent) this.#declare((out) => out.setUnparsedEntity(name, systemId, publicId));
  }

  startElement(tag: StartTag): void {
    const { parent } = this;
    const space = copyString(this.takeSpace());
    this.parent = { tag, parent, depth: (parent?.depth ?? 0) + 1, space, isKept: false };
    this.copy?.startElement(tag);
  }

  endElement(): void {
    const { parent, isKept } = this.parent as Ancestor;
    this.copy?.endElement();
    this.takeSpace();
    this.parent = parent;
    if (!isKept) this.elements++;
    if (parent === undefined) this.boundaries.endRoot?.();
  }

  characters(text: string, location?: Location, properties?: number): void {
    if (this.#isInText || !isWhitespace(asText(text))) this.#noteText();
    else if (this.#space.length <= MAX_SPACE) this.#space += text;
    this.copy?.characters(text, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#noteText();
    this.copy?.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#noteText();
    this.copy?.append(item, location, properties);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.takeSpace();
    this.leaves++;
    this.copy?.comment(text, location, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.takeSpace();
    this.leaves++;
    this.copy?.processingInstruction(target, data, location, properties);
  }

  #noteText(): void {
    if (!this.#isInText) this.leaves++;
    this.#isInText = true;
  }

  #declare(send: Deferred): void {
    this.declarations.push(send);
    if (this.copy) send(this.copy);
  }
}
