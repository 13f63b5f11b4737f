import {
  asText,
  type DocType,
  fixNamespaces,
  type Item,
  type Location,
  NamespaceMap,
  type NodeName,
  ReceiverOption,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";

const { STANDALONE, USE_CDATA } = ReceiverOption;

/** The bytes that each ASCII character takes, given the references that stand for some. */
function widths(references: Readonly<Record<string, string>>): Uint8Array {
  return Uint8Array.from({ length: 0x80 }, (_, unit) => {
    const character = String.fromCharCode(unit);
    // XML 1.1 has a control character as a reference, for which a CDATA section must end and start again.
    const isControl = unit < 0x20 && !"\t\n\r".includes(character);
    return references[character]?.length ?? (isControl ? "]]>&#x1F;<![CDATA[".length : 1);
  });
}

const VERBATIM = /* @__PURE__ */ widths({});
const TEXT = /* @__PURE__ */ widths({ "&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;" });
const ATTRIBUTE = /* @__PURE__ */ widths({
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
});

/** The length in UTF-8. Each half of a surrogate pair counts for two bytes, so text may be cut between them. */
function bytesOf(text: string, ascii: Uint8Array = VERBATIM): number {
  let bytes = 0;
  for (let i = 0, { length } = text; i < length; i++) {
    // Shaped for V8: strings have more shapes than it tracks, so it would look `text.charCodeAt` up each time.
    const unit = String.prototype.charCodeAt.call(text, i);
    if (unit < 0x80) bytes += ascii[unit];
    else bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
  }
  return bytes;
}

function bytesOfName({ prefix, localName }: NodeName): number {
  return bytesOf(localName) + (prefix === "" ? 0 : bytesOf(prefix) + 1);
}

/**
 * Works out the bytes that an `XmlSerializer` writes for one document, without writing them. Where it is not exact,
 * as for text that is not to be escaped, it is over. A test holds the two together.
 */
export class Meter extends SequenceReceiver {
  /** With the end tags that are still due, so it only grows. */
  size = 0;
  readonly #scopes: NamespaceMap[] = [];
  /** What it will add to write the innermost element with an end tag, while that has no content. */
  #endTag = 0;
  /** The last two characters of the open CDATA section; `undefined` outside one. */
  #cdataEnd: string | undefined;
  #afterAtomic = false;

  override startDocument(properties = 0): void {
    this.#afterAtomic = false;
    if (this.size > 0) return;
    this.size += '<?xml version="1.0" encoding="UTF-8"?>\n'.length;
    if (properties & STANDALONE) this.size += ' standalone="yes"'.length;
  }

  override docType({ name, publicId, systemId, internalSubset }: DocType): void {
    const identifiers = [publicId, systemId].filter((id) => id !== undefined).map((id) => ` "${id}"`);
    const external = identifiers.length > 0 ? ` SYSTEM${identifiers.join("")}` : "";
    this.#node(
      bytesOf(`<!DOCTYPE ${name}${external}${internalSubset === undefined ? "" : ` [${internalSubset}]`}>`),
    );
  }

  startElement(given: StartTag): void {
    const outer = this.#scopes.at(-1) ?? NamespaceMap.EMPTY;
    const { name, attributes, namespaces } = fixNamespaces(given, outer);
    const nameSize = bytesOfName(name);
    let size = nameSize + "</>".length;
    for (const { name, value, references } of attributes) {
      size += bytesOfName(name) + ' =""'.length + bytesOf(asText(value), ATTRIBUTE);
      for (const { name, offset } of references ?? [])
        if (value.startsWith(`&${name};`, offset)) size -= "amp;".length;
    }
    if (namespaces !== outer) {
      for (const { prefix, uri } of namespaces.declarationsSince(outer)) {
        if (prefix === "") size += ' xmlns=""'.length + bytesOf(uri, ATTRIBUTE);
        else if (uri !== "") size += ' xmlns:=""'.length + bytesOf(prefix) + bytesOf(uri, ATTRIBUTE);
      }
    }
    this.#node(size);
    this.#scopes.push(namespaces);
    this.#endTag = nameSize + "<>".length;
  }

  endElement(): void {
    this.#scopes.pop();
    this.#endTag = 0;
    this.#cdataEnd = undefined;
    this.#afterAtomic = false;
  }

  characters(given: string, _location?: Location, properties = 0): void {
    const text = asText(given);
    if (text === "") return;
    if (properties & USE_CDATA) this.#cdata(text);
    else this.#add(bytesOf(text, TEXT));
  }

  comment(text: string): void {
    this.#node(bytesOf(`<!--${text}-->`));
  }

  processingInstruction(target: string, data: string): void {
    this.#node(bytesOf(data === "" ? `<?${target}?>` : `<?${target} ${data}?>`));
  }

  override entityReference(name: string): void {
    this.#add(bytesOf(`&${name};`));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  /** A CR stands between sections, and "]]>" across two. */
  #cdata(text: string): void {
    text.split("\r").forEach((line, i) => {
      if (i > 0) this.#add(bytesOf("\r", TEXT));
      if (line === "") return;
      const joined = (this.#cdataEnd ?? "") + line;
      const sections = joined.split("]]>").length - (this.#cdataEnd === undefined ? 0 : 1);
      this.#add(bytesOf(line) + sections * "<![CDATA[]]>".length);
      this.#cdataEnd = joined.slice(-2);
    });
  }

  /** Outside the root, each node has a line of its own. */
  #node(size: number): void {
    this.#add(this.#scopes.length === 0 ? size + 1 : size);
  }

  #add(size: number): void {
    this.size += this.#endTag + size;
    this.#endTag = 0;
    this.#cdataEnd = undefined;
    this.#afterAtomic = false;
  }
}
