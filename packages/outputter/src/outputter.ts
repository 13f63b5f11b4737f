import {
  type AtomicValue,
  asText,
  flatten,
  type Item,
  type Location,
  NamespaceMap,
  type NodeName,
  ProxyReceiver,
  type SchemaType,
  type StartTag,
  stringValue,
  UNKNOWN_LOCATION,
  XmlError,
  type XmlNode,
} from "@x/receiver-core";
import { codeTag } from "./code-tag.ts";
import { OpenTag } from "./open-tag.ts";

/** Lets a program write events by hand: a start tag goes piece by piece, and its namespaces are seen to. */
export class Outputter extends ProxyReceiver {
  #tag: OpenTag | undefined;
  /** For each open element, the bindings that a whole start tag came with, and those that went on. */
  readonly #given: NamespaceMap[] = [];
  readonly #scopes: NamespaceMap[] = [];
  #afterAtomic = false;

  override open(): void {
    this.#tag = undefined;
    this.#given.length = 0;
    this.#scopes.length = 0;
    this.#afterAtomic = false;
    super.open();
  }

  /**
   * Opens a start tag. A string is a name as it would be written there, in the default namespace if it has no
   * prefix. A whole `StartTag` brings its own properties and type, and can still be added to.
   */
  override startElement(
    name: StartTag | NodeName | string,
    properties = 0,
    type: SchemaType = "xs:untyped",
  ): void {
    this.startContent();
    const inherited = this.#scopes.at(-1) ?? NamespaceMap.EMPTY;
    if (typeof name === "string" || !("attributes" in name)) {
      this.#tag = new OpenTag({ name, type, location: UNKNOWN_LOCATION, properties }, inherited, inherited);
      this.#given.push(NamespaceMap.EMPTY);
      return;
    }
    const outer = this.#given.at(-1) ?? NamespaceMap.EMPTY;
    const scope =
      inherited === outer ? name.namespaces : inherited.declare(name.namespaces.declarationsSince(outer));
    this.#tag = new OpenTag(name, inherited, scope);
    this.#given.push(name.namespaces);
    for (const attribute of name.attributes) this.#tag.addAttribute(attribute);
  }

  /** Declares a namespace. One that conflicts is ignored, or an error under `REJECT_DUPLICATES`. */
  namespace(prefix: string, uri: string, properties = 0): void {
    this.#openTag("a namespace").addNamespace(prefix, uri, properties);
  }

  /** Adds an attribute. A repeated one replaces the earlier, or is an error under `REJECT_DUPLICATES`. */
  attribute(
    name: NodeName | string,
    value: AtomicValue,
    properties = 0,
    type: SchemaType = "xs:untypedAtomic",
  ): void {
    this.#openTag("an attribute").addAttribute({ name, value: stringValue(value), type, properties });
  }

  /** Ends the start tag. The first child does so too. */
  startContent(): void {
    this.#afterAtomic = false;
    if (this.#tag === undefined) return;
    const { namePool } = this.getPipelineConfiguration();
    const finished = this.#tag.finish();
    const tag = namePool ? codeTag(finished, this.#scopes.at(-1) ?? NamespaceMap.EMPTY, namePool) : finished;
    this.#tag = undefined;
    this.#scopes.push(tag.namespaces);
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.startContent();
    if (this.#scopes.pop() === undefined)
      throw new XmlError("XML_BAD_CALL", "endElement has no start to match");
    this.#given.pop();
    this.next.endElement();
  }

  override startDocument(properties?: number): void {
    this.startContent();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.startContent();
    this.next.endDocument();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#afterAtomic = false;
    text = asText(text);
    if (text === "") return;
    this.startContent();
    this.next.characters(text, location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.startContent();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.startContent();
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.startContent();
    this.next.entityReference(name, location);
  }

  /** Attribute and namespace nodes join the open start tag. Outside any element, other items pass whole. */
  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      const node = member as XmlNode | undefined;
      if (node?.kind === "attribute") this.attribute(node.name, node.value, properties, node.type);
      else if (node?.kind === "namespace") this.namespace(node.prefix, node.uri, properties);
      else if (this.#given.length === 0) this.next.append(member, location, properties);
      else this.#afterAtomic = this.decompose(member, location, properties, this.#afterAtomic);
    }
  }

  /** Inside an element, items are taken apart. */
  override handlesAppend(): boolean {
    return this.#given.length === 0 && super.handlesAppend();
  }

  protected override beforeClose(): void {
    if (this.#given.length > 0)
      throw new XmlError("XML_BAD_CALL", "an element is still open; call endElement");
  }

  #openTag(what: string): OpenTag {
    if (this.#tag !== undefined) return this.#tag;
    if (this.#given.length > 0) {
      throw new XmlError(
        "XTDE0410",
        `${what} cannot follow an element's content; write it before the first child`,
      );
    }
    throw new XmlError("XTDE0420", `${what} needs an open start tag; call startElement first`);
  }
}
