import {
  asText,
  NamespaceMap,
  type NodeName,
  ReceiverOption,
  refuseUnexpanded,
  type StartTag,
} from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";
import { MixedContent } from "./mixed-content.ts";
import type { Ancestor } from "./record-path.ts";
import { mayKeepReferences } from "./references.ts";
import { disguise } from "./stand-ins.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
};
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([character, reference]) => [reference, character]));

/** Undoes our own escaping and no other: the parser has decoded everything else, once. */
export const DECODER: NonNullable<X2jOptions["entityDecoder"]> = {
  decode: (text: string): string =>
    text.includes("&")
      ? text.replace(/&[#\w]+;/g, (reference) => UNESCAPES.get(reference) ?? reference)
      : text,
  reset(): void {},
  setExternalEntities(): void {},
  addInputEntities(): void {},
  setXmlVersion(): void {},
};

function escapeText(text: string, special: RegExp): string {
  return text.replace(special, (character) => ESCAPES[character]);
}

/** Whether a callback or a stop node's pattern can read the attributes of a record's ancestors. */
export function readsAncestors({ updateTag, jPath, stopNodes }: X2jOptions): boolean {
  return Boolean(
    updateTag || jPath === false || stopNodes?.some((node) => typeof node !== "string" || node.includes("[")),
  );
}

/** One record, written as the XML that fast-xml-parser reads back without loss. */
export class RecordText {
  text = "";
  /** Whether any name is a stand-in. */
  hasDisguises = false;
  readonly content: MixedContent;
  readonly ancestorCount: number;
  /** The length of the ancestors' start tags, which give the record's paths their beginning. */
  readonly #frameLength: number;
  readonly #options: X2jOptions;
  readonly #open: string[] = [];
  #pending: "" | ">" | "]]>" = "";
  /** The end of the open CDATA section. */
  #tail = "";

  constructor(options: X2jOptions, ancestors: readonly Ancestor[]) {
    this.#options = options;
    this.content = new MixedContent(ancestors.at(-1)?.preservesSpace ?? false);
    this.ancestorCount = ancestors.length;
    // Ancestors are parsed again with every record, so their attributes are left out unless they can matter.
    const withAttributes = ancestors.length > 0 && readsAncestors(options);
    ancestors.forEach(({ tag }, i) => {
      this.#startTag(tag.name);
      if (withAttributes) this.#attributes(tag, ancestors[i - 1]?.tag.namespaces ?? NamespaceMap.EMPTY);
    });
    this.#frameLength = this.text.length + this.#pending.length;
  }

  /** The length of the record's own XML. */
  get size(): number {
    return this.text.length - this.#frameLength;
  }

  get isComplete(): boolean {
    return this.#open.length === 0;
  }

  startElement(tag: StartTag, outer: NamespaceMap): void {
    refuseUnexpanded(tag);
    this.#startTag(tag.name);
    this.#attributes(tag, outer);
    this.content.startElement(tag);
  }

  /** The record's own end also ends its ancestors. */
  endElement(): void {
    this.content.endElement();
    this.#endTag();
    if (this.#open.length === this.ancestorCount) while (!this.isComplete) this.#endTag();
  }

  characters(text: string, properties: number): void {
    if (text === "") return;
    if (properties & ReceiverOption.USE_CDATA && !text.includes("\r")) this.#cdata(text);
    else this.#add(escapeText(text, /[&<>\r]/g));
    this.content.text(text, properties, this.text.length);
  }

  comment(text: string): void {
    this.#add(`<!--${text}-->`);
  }

  processingInstruction(target: string, data: string): void {
    // fast-xml-parser reads the data as attributes, and would run past the end after a lone quote.
    const isBalanced = !/["']/.test(data.replace(/"[^"]*"|'[^']*'/g, ""));
    this.#add(`<?${target}${data && isBalanced ? ` ${data}` : ""}?>`);
  }

  #add(markup: string): void {
    this.text += this.#pending + markup;
    this.#pending = "";
  }

  #cdata(text: string): void {
    if (this.#pending !== "]]>") {
      this.#add("<![CDATA[");
      this.#tail = "";
    }
    const joined = this.#tail + text;
    this.text += joined.replaceAll("]]>", "]]]]><![CDATA[>").slice(this.#tail.length);
    this.#tail = joined.slice(-2);
    this.#pending = "]]>";
  }

  #startTag(name: NodeName): void {
    const written = this.#name(name, true);
    this.#add(`<${written}`);
    this.#open.push(written);
    this.#pending = ">";
  }

  #endTag(): void {
    const name = this.#open.pop();
    const isEmpty = this.#pending === ">";
    if (isEmpty) this.#pending = "";
    this.#add(isEmpty ? "/>" : `</${name}>`);
  }

  #attributes(tag: StartTag, outer: NamespaceMap): void {
    for (const { prefix, uri } of tag.namespaces === outer ? [] : tag.namespaces.declarationsSince(outer)) {
      if (prefix === "") this.#attribute("xmlns", uri);
      else if (uri !== "") this.#attribute(`xmlns:${this.#disguise(prefix, false)}`, uri);
    }
    const keyIsName = this.#options.attributeNamePrefix === "";
    for (const { name, value } of tag.attributes)
      this.#attribute(this.#name(name, keyIsName), asText(value, "an attribute value"));
  }

  #attribute(name: string, value: string): void {
    // Where `&quot;` might never be decoded, the other quote makes it needless.
    const avoidsReference = value.includes('"') && !value.includes("'") && mayKeepReferences(this.#options);
    this.text += avoidsReference
      ? ` ${name}='${escapeText(value, /[&<\r]/g)}'`
      : ` ${name}="${escapeText(value, /[&<"\r]/g)}"`;
  }

  #name({ prefix, localName }: NodeName, becomesKey: boolean): string {
    const local = this.#disguise(
      localName,
      becomesKey && (prefix === "" || this.#options.removeNSPrefix === true),
    );
    return prefix === "" ? local : `${this.#disguise(prefix, false)}:${local}`;
  }

  #disguise(name: string, becomesKey: boolean): string {
    const written = disguise(name, becomesKey);
    if (written !== name) this.hasDisguises = true;
    return written;
  }
}
