import {
  type Attribute,
  fixNamespaces,
  isNCName,
  NamespaceMap,
  type NodeName,
  qualifiedName,
  ReceiverOption,
  type StartTag,
} from "@x/receiver-core";
import type { ByteWriter } from "@x/receiver-core/output";
import { checkBinding, checkDistinct, checkName, reservedName } from "./checks.ts";
import { ATTRIBUTE, QUOTE_ONLY, VERBATIM } from "./escapes.ts";

const { CHECKED, DISABLE_ESCAPING } = ReceiverOption;
const [SPACE, QUOTE, SLASH, LESS_THAN, EQUALS, GREATER_THAN] = [0x20, 0x22, 0x2f, 0x3c, 0x3d, 0x3e];
const encoder = new TextEncoder();

/** Writes start and end tags, and declares the namespaces that they need. */
export class TagWriter {
  depth = 0;
  readonly #out: ByteWriter;
  readonly #checkReference: (name: string) => void;
  /** Names that have been checked, as bytes. */
  readonly #encoded = new WeakMap<NodeName, Uint8Array>();
  /** For each open element: its name, the bindings that it came with, and those that the output has. */
  readonly #names: Uint8Array[] = [];
  readonly #given: NamespaceMap[] = [NamespaceMap.EMPTY];
  readonly #written: NamespaceMap[] = [NamespaceMap.EMPTY];
  #lacksBracket = false;

  constructor(out: ByteWriter, checkReference: (name: string) => void) {
    this.#out = out;
    this.#checkReference = checkReference;
  }

  /** Writes a start tag up to its bracket, which waits to see whether the element is empty. */
  start(given: StartTag): void {
    const out = this.#out;
    const outer = this.#written[this.depth];
    const tag = this.#withinScope(given, outer);
    const isChecked = (tag.properties & CHECKED) !== 0;
    const name = this.#encode(tag.name, isChecked);
    out.byte(LESS_THAN);
    out.bytes(name);
    if (tag.namespaces !== outer) this.#declare(tag.namespaces, outer);
    if (tag.attributes.length > 1 && !isChecked) checkDistinct(tag.attributes);
    for (const attribute of tag.attributes) this.#attribute(attribute, isChecked);
    this.#names[this.depth++] = name;
    this.#given[this.depth] = given.namespaces;
    this.#written[this.depth] = tag.namespaces;
    this.#lacksBracket = true;
  }

  beginContent(): void {
    if (this.#lacksBracket) this.#out.byte(GREATER_THAN);
    this.#lacksBracket = false;
  }

  end(): void {
    const out = this.#out;
    const name = this.#names[--this.depth];
    if (!this.#lacksBracket) out.byte(LESS_THAN);
    out.byte(SLASH);
    if (!this.#lacksBracket) out.bytes(name);
    out.byte(GREATER_THAN);
    this.#lacksBracket = false;
  }

  /** The tag with the bindings that the output will have on it. */
  #withinScope(tag: StartTag, outer: NamespaceMap): StartTag {
    const outerGiven = this.#given[this.depth];
    if (tag.namespaces === outerGiven && outer === outerGiven) return fixNamespaces(tag, outer);
    const changes = tag.namespaces.declarationsSince(outerGiven);
    // XML 1.0 cannot unbind a prefix, so it stays in scope.
    const possible = changes.filter(({ prefix, uri }) => prefix === "" || uri !== "");
    const isAsGiven = outer === outerGiven && possible.length === changes.length;
    return fixNamespaces(isAsGiven ? tag : { ...tag, namespaces: outer.declare(possible) }, outer);
  }

  #declare(scope: NamespaceMap, outer: NamespaceMap): void {
    for (const binding of scope.declarationsSince(outer)) {
      checkBinding(binding);
      this.#out.string(binding.prefix === "" ? ' xmlns="' : ` xmlns:${binding.prefix}="`, VERBATIM);
      this.#out.string(binding.uri, ATTRIBUTE);
      this.#out.byte(QUOTE);
    }
  }

  #attribute(attribute: Attribute, isTagChecked: boolean): void {
    const out = this.#out;
    const { name, value, properties } = attribute;
    const isChecked = isTagChecked || (properties & CHECKED) !== 0;
    if (name.localName.length === 5 && name.localName === "xmlns" && name.prefix === "")
      throw reservedName(name);
    out.byte(SPACE);
    out.bytes(this.#encode(name, isChecked));
    out.byte(EQUALS);
    out.byte(QUOTE);
    if (attribute.references !== undefined) this.#valueWithReferences(attribute);
    else out.string(value, properties & DISABLE_ESCAPING ? QUOTE_ONLY : ATTRIBUTE, isChecked);
    out.byte(QUOTE);
  }

  #valueWithReferences({ value, references = [] }: Attribute): void {
    let written = 0;
    for (const { name, offset } of references) {
      const reference = `&${name};`;
      // A filter may have changed the value and left the list as it was.
      if (offset < written || !value.startsWith(reference, offset) || !isNCName(name)) continue;
      this.#checkReference(name);
      this.#out.string(value.slice(written, offset), ATTRIBUTE);
      this.#out.string(reference, VERBATIM);
      written = offset + reference.length;
    }
    this.#out.string(value.slice(written), ATTRIBUTE);
  }

  #encode(name: NodeName, isChecked: boolean): Uint8Array {
    let bytes = this.#encoded.get(name);
    if (bytes !== undefined) return bytes;
    bytes = encoder.encode(qualifiedName(name));
    if (!isChecked) {
      checkName(name);
      this.#encoded.set(name, bytes);
    }
    return bytes;
  }
}
