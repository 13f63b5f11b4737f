import {
  type NamespaceMap,
  type NodeName,
  ReceiverOption,
  refuseUnexpanded,
  type StartTag,
} from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";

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

/** Names that fast-xml-parser refuses, and legal name characters that it takes for white space. */
const UNREADABLE_NAME = /^(?:__proto__|constructor|prototype)$|\s/;
/** A disguised name is its code points in decimal, between two of a character that XML forbids. */
const MARK = "\uFFFF";
const DISGUISE = /\uFFFF([\d_]+)\uFFFF/g;

function escapeText(text: string, special: RegExp): string {
  return text.replace(special, (character) => ESCAPES[character]);
}

/** One record, written as the XML that fast-xml-parser reads back without loss. */
export class RecordText {
  text = "";
  /** Whether `restoreNames` has work to do. */
  hasDisguises = false;
  readonly #options: X2jOptions;
  readonly #open: string[] = [];
  #pending: "" | ">" | "]]>" = "";
  /** The end of the open CDATA section. */
  #tail = "";

  constructor(options: X2jOptions) {
    this.#options = options;
  }

  get depth(): number {
    return this.#open.length;
  }

  /** Opens an element without its attributes, only to give the record's paths their beginning. */
  startAncestor(name: NodeName): void {
    this.#open.push(this.#name(name, true));
    this.#add(`<${this.#open.at(-1)}>`);
  }

  startElement(tag: StartTag, outer: NamespaceMap): void {
    const name = this.#name(tag.name, true);
    const keyIsName = this.#options.attributeNamePrefix === "";
    this.#add(`<${name}`);
    for (const { prefix, uri } of tag.namespaces === outer ? [] : tag.namespaces.declarationsSince(outer)) {
      if (prefix === "") this.#attribute("xmlns", uri);
      else if (uri !== "") this.#attribute(`xmlns:${this.#disguise(prefix, false)}`, uri);
    }
    refuseUnexpanded(tag);
    for (const { name, value } of tag.attributes) this.#attribute(this.#name(name, keyIsName), value);
    this.#open.push(name);
    this.#pending = ">";
  }

  endElement(): void {
    const name = this.#open.pop();
    const isEmpty = this.#pending === ">";
    if (isEmpty) this.#pending = "";
    this.#add(isEmpty ? "/>" : `</${name}>`);
  }

  characters(text: string, properties: number): void {
    if (text === "") return;
    if (!(properties & ReceiverOption.USE_CDATA) || text.includes("\r")) {
      this.#add(escapeText(text, /[&<>\r]/g));
      return;
    }
    if (this.#pending !== "]]>") {
      this.#add("<![CDATA[");
      this.#tail = "";
    }
    const joined = this.#tail + text;
    this.text += joined.replaceAll("]]>", "]]]]><![CDATA[>").slice(this.#tail.length);
    this.#tail = joined.slice(-2);
    this.#pending = "]]>";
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

  #attribute(name: string, value: string): void {
    this.text += ` ${name}="${escapeText(value, /[&<"\r]/g)}"`;
  }

  #name({ prefix, localName }: NodeName, becomesKey: boolean): string {
    const local = this.#disguise(
      localName,
      becomesKey && (prefix === "" || this.#options.removeNSPrefix === true),
    );
    return prefix === "" ? local : `${this.#disguise(prefix, false)}:${local}`;
  }

  #disguise(name: string, becomesKey: boolean): string {
    if (!(becomesKey ? UNREADABLE_NAME : /\s/).test(name)) return name;
    this.hasDisguises = true;
    return MARK + Array.from(name, (character) => character.codePointAt(0)).join("_") + MARK;
  }
}

/** A copy with the true names as keys. They become own properties, so `__proto__` pollutes nothing. */
export function restoreNames(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(restoreNames);
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  const reveal = (_: string, codes: string): string => String.fromCodePoint(...codes.split("_").map(Number));
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [key.replace(DISGUISE, reveal), restoreNames(field)]),
  );
}
