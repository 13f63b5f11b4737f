import {
  type Attribute,
  fixNamespaces,
  isNCName,
  NamespaceMap,
  ReceiverOption,
  type StartTag,
} from "@x/receiver-core";
import { type ByteWriter, Literal, NameMarkup, NameTable } from "@x/receiver-core/output";
import { checkBinding, checkDistinct, checkName, reservedName } from "./checks.ts";
import { ATTRIBUTE, QUOTE_ONLY, VERBATIM } from "./escapes.ts";

const { CHECKED, DISABLE_ESCAPING } = ReceiverOption;
const QUOTE = 0x22;
const GREATER_THAN = 0x3e;
const EMPTY_END = new Literal("/>");

/** Writes start and end tags, and declares the namespaces that they need. */
export class TagWriter {
  depth = 0;
  readonly #out: ByteWriter;
  readonly #checkReference: (name: string) => void;
  readonly #uncheckedNames = new NameTable((name) => new NameMarkup(name));
  readonly #names = new NameTable((name) => {
    checkName(name);
    return new NameMarkup(name);
  });
  /** For each open element: its end tag, the bindings that it came with, and those that the output has. */
  readonly #endTags: Literal[] = [];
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
    const isInherited = given.namespaces === outer && outer === this.#given[this.depth];
    const tag = isInherited
      ? fixNamespaces(given, outer)
      : withinScope(given, this.#given[this.depth], outer);
    const { attributes } = tag;
    const isChecked = (tag.properties & CHECKED) !== 0;
    const markup = (isChecked ? this.#uncheckedNames : this.#names).get(tag.name);
    out.literal(markup.startTag);
    if (tag.namespaces !== outer) this.#declare(tag.namespaces, outer);
    if (attributes.length > 1 && !isChecked) checkDistinct(attributes);
    for (let i = 0; i < attributes.length; i++) this.#attribute(attributes[i], isChecked);
    this.#endTags[this.depth++] = markup.endTag;
    this.#given[this.depth] = given.namespaces;
    this.#written[this.depth] = tag.namespaces;
    this.#lacksBracket = true;
  }

  beginContent(): void {
    if (this.#lacksBracket) this.#out.byte(GREATER_THAN);
    this.#lacksBracket = false;
  }

  end(): void {
    const endTag = this.#endTags[--this.depth];
    this.#out.literal(this.#lacksBracket ? EMPTY_END : endTag);
    this.#lacksBracket = false;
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
    if (name.prefix === "" && name.localName === "xmlns") throw reservedName(name);
    out.literal((isChecked ? this.#uncheckedNames : this.#names).get(name).attribute);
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
}

/**
 * The tag with the bindings that the output will have on it.
 * @param outerGiven Those that its parent came with, and `outer` those that the output has there.
 */
export function withinScope(tag: StartTag, outerGiven: NamespaceMap, outer: NamespaceMap): StartTag {
  const changes = tag.namespaces.declarationsSince(outerGiven);
  // XML 1.0 cannot unbind a prefix, so it stays in scope.
  const possible = changes.filter(({ prefix, uri }) => prefix === "" || uri !== "");
  const isAsGiven = outer === outerGiven && possible.length === changes.length;
  return fixNamespaces(isAsGiven ? tag : { ...tag, namespaces: outer.declare(possible) }, outer);
}
