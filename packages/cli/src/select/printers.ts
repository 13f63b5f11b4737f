import {
  type Decliner,
  type Item,
  itemKind,
  type Location,
  qualifiedName,
  type SingleItem,
  Sink,
  stringValue,
  unexpandedEntityError,
  type XmlAttribute,
  type XmlNamespace,
} from "@x/receiver-core";
import { ByteWriter, type Destination, Escapes } from "@x/receiver-core/output";
import { xpath } from "@x/select";
import { XmlSerializer } from "@x/serializer";

const VERBATIM = new Escapes({});
/** Only XML 1.1 can have brought these. */
const CONTROLS = Object.fromEntries(
  Array.from({ length: 0x20 }, (_, code) => [String.fromCharCode(code), `&#${code};`]).filter(
    ([it]) => !"\t\n".includes(it),
  ),
);
const IN_TEXT = new Escapes({ ...CONTROLS, "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;" });
const IN_QUOTES = new Escapes({
  ...CONTROLS,
  "&": "&amp;",
  "<": "&lt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
});
const NEWLINE = 0x0a;

/** What XPath's `string()` gives. */
function textOf(item: Item): string {
  if (typeof item !== "number") return stringValue(item as SingleItem);
  return xpath("string($n)", { variables: { n: item } })({ kind: "document", children: [] });
}

/** Writes the text of each match, and a newline. */
export class TextPrinter extends Sink {
  readonly #out: ByteWriter;
  /** Open elements and documents. */
  #depth = 0;

  constructor(destination: Destination) {
    super();
    this.#out = new ByteWriter(destination);
  }

  get byteCount(): number {
    return this.#out.byteCount;
  }

  override open(): void {
    this.#depth = 0;
    this.#out.open();
  }

  override startDocument(): void {
    this.#depth++;
  }

  override endDocument(): void {
    this.endElement();
  }

  override startElement(): void {
    this.#depth++;
  }

  override endElement(): void {
    if (--this.#depth === 0) this.#out.byte(NEWLINE);
  }

  override characters(text: string): void {
    this.#out.text(text, VERBATIM, true);
  }

  override comment(text: string): void {
    if (this.#depth === 0) this.append(text);
  }

  override processingInstruction(_target: string, data: string): void {
    if (this.#depth === 0) this.append(data);
  }

  override append(item: Item): void {
    this.#out.string(textOf(item), VERBATIM, true);
    this.#out.byte(NEWLINE);
  }

  override entityReference(name: string, location?: Location): void {
    throw unexpandedEntityError(name, location);
  }

  override close(): void {
    this.#out.close();
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }
}

/** Writes each node as it would stand in XML, an attribute as `name="value"`, and a value as it is. */
export class XmlPrinter extends XmlSerializer {
  /** For what the serializer refuses or would run together. All that waits here is older than what waits there. */
  readonly #items: ByteWriter;

  constructor(destination: (bytes: Uint8Array) => unknown) {
    const items = new ByteWriter(destination);
    super(
      (bytes) => {
        items.drain();
        return destination(bytes);
      },
      { referToControls: true },
    );
    this.#items = items;
  }

  override get byteCount(): number {
    return super.byteCount + this.#items.byteCount;
  }

  override append(item: Item): void {
    const kind = itemKind(item as SingleItem);
    const out = this.#items;
    this.next.drain();
    if (kind === "attribute" || kind === "namespace") {
      out.string(`${nameOf(item as XmlAttribute | XmlNamespace)}="`, VERBATIM);
      out.string(textOf(item), IN_QUOTES);
      out.string('"', VERBATIM);
    } else {
      out.string(textOf(item), kind === "text" ? IN_TEXT : VERBATIM, true);
    }
    out.byte(NEWLINE);
  }

  override getDecliner(): Decliner | undefined {
    return super.getDecliner();
  }

  override close(): void {
    this.#items.drain();
    super.close();
  }

  override drain(): Promise<void> | undefined {
    this.#items.drain();
    return super.drain();
  }
}

function nameOf(node: XmlAttribute | XmlNamespace): string {
  if (node.kind === "attribute") return qualifiedName(node.name);
  return node.prefix === "" ? "xmlns" : `xmlns:${node.prefix}`;
}
