import {
  copyLocation,
  flatten,
  type Item,
  type Location,
  nodeName,
  ProxyReceiver,
  type Receiver,
  type StartTag,
  type XmlDocument,
  XmlError,
} from "@x/receiver-core";
import { describe, type Facts, factsOf, matches } from "./matching.ts";
import { type SequenceType, SequenceTypeReader } from "./sequence-type.ts";

/** How a {@link TypeCheckingFilter} reads its types. */
export interface TypeCheckOptions {
  /** Prefixes besides `xs` and `xml`. The prefix `""` is the namespace of unprefixed element names. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
}

/** Checks each top-level item against a sequence type as it passes, and their number. */
export class TypeCheckingFilter extends ProxyReceiver {
  readonly #options: TypeCheckOptions;
  #required: SequenceType = { item: {}, min: 0, max: Infinity };
  #expectation = "";
  #location: Location | undefined;
  #count = 0;
  /** How many elements are open; only what stands outside them all is checked. */
  #depth = 0;
  #openDocuments = 0;
  #roots = 0;
  #inText = false;

  constructor(next: Receiver, options: TypeCheckOptions = {}) {
    super(next);
    this.#options = options;
  }

  /**
   * @param type An XPath sequence type, such as `element(order)+`. Until it is set, anything passes.
   * @param role What the sequence is, for error messages: "the result of the import".
   * @param location Where the type is required: the place of an error whose event has none.
   */
  setRequiredType(type: string, role = "the stream", location?: Location): void {
    this.#required = new SequenceTypeReader(type, this.#options.namespaces).read();
    this.#expectation = `${role} must be ${type.trim()}`;
    this.#location = location && copyLocation(location);
  }

  override usesTypeAnnotations(): boolean {
    return true;
  }

  /** It needs items whole, whatever its destination does with them. */
  override handlesAppend(): boolean {
    return true;
  }

  override open(): void {
    this.#count = 0;
    this.#depth = 0;
    this.#openDocuments = 0;
    this.#inText = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    if (this.#depth === 0) this.#enterDocument(undefined);
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    if (this.#depth === 0) this.#leaveDocument(undefined);
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    if (this.#depth === 0) this.#meet({ kind: "element", name: tag.name, type: tag.type }, tag.location);
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#depth--;
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    if (this.#depth === 0 && text !== "") this.#meetText(location);
    this.next.characters(text, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#depth === 0) this.#meetText(location);
    this.next.entityReference(name, location);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    if (this.#depth === 0) this.#meet({ kind: "comment" }, location);
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    if (this.#depth === 0) this.#meet({ kind: "processing-instruction", name: nodeName(target) }, location);
    this.next.processingInstruction(target, data, location, properties);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of this.#depth === 0 ? flatten(item) : []) {
      const facts = factsOf(member);
      if (facts.kind === "document") {
        this.#enterDocument(location);
        for (const child of (member as XmlDocument).children) this.#meet(factsOf(child), location);
        this.#leaveDocument(location);
      } else {
        this.#meet(facts, location);
      }
    }
    this.next.append(item, location, properties);
  }

  protected override beforeClose(): void {
    // A valve sent the document elsewhere, so nothing is missing.
    if (this.getPipelineConfiguration().isBypassed) return;
    if (this.#count < this.#required.min) this.#fail("it is empty", undefined);
  }

  #enterDocument(location: Location | undefined): void {
    if (this.#openDocuments === 0) {
      this.#meet({ kind: "document" }, location);
      this.#roots = 0;
    }
    this.#openDocuments++;
  }

  #leaveDocument(location: Location | undefined): void {
    this.#inText = false;
    if (--this.#openDocuments > 0 || this.#required.item.root === undefined || this.#roots > 0) return;
    this.#fail(`item ${this.#count} is a document without an element`, location);
  }

  #meetText(location: Location | undefined): void {
    if (!this.#inText) this.#meet({ kind: "text" }, location);
    this.#inText = true;
  }

  #meet(facts: Facts, location: Location | undefined): void {
    this.#inText = false;
    if (this.#openDocuments > 0) {
      this.#meetInDocument(facts, location);
      return;
    }
    const { item, max } = this.#required;
    const came = (): string => `item ${this.#count} is ${describe(facts)}`;
    if (++this.#count > max) this.#fail(`it has too many items: ${came()}`, location);
    if (matches(item, facts, this.getPipelineConfiguration().baseTypeOf)) return;
    const isWholeDocument = facts.kind === "document" && item.kind === "element";
    this.#fail(
      isWholeDocument ? `${came()}; to test its root, write document-node(element(...))` : came(),
      location,
    );
  }

  #meetInDocument(facts: Facts, location: Location | undefined): void {
    const { root } = this.#required.item;
    if (root === undefined || facts.kind === "comment" || facts.kind === "processing-instruction") return;
    if (this.#roots++ === 0 && matches(root, facts, this.getPipelineConfiguration().baseTypeOf)) return;
    const holds = this.#roots > 1 ? "also holds" : "holds";
    this.#fail(`item ${this.#count} is a document that ${holds} ${describe(facts)}`, location);
  }

  #fail(problem: string, location: Location | undefined): never {
    const place = location?.line ? location : (this.#location ?? location);
    throw new XmlError("XPTY0004", `${this.#expectation}, but ${problem}`, { location: place });
  }
}
