import { asText, NamespaceMap, type StartTag } from "@x/receiver-core";
import { type ByteWriter, Escapes, Literal } from "@x/receiver-core/output";
import type { Scalar } from "../record-reader.ts";
import { VERBATIM } from "../write-each.ts";
import { Key, type Keys, pseudoAttributes, TEXT } from "./keys.ts";
import type { Shape } from "./shapes.ts";
import { isNull } from "./typed-values.ts";

const QUOTE = 0x22;
const COMMA = 0x2c;
const OPEN_ARRAY = 0x5b;
const CLOSE_ARRAY = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const TEXT_LABEL = /* @__PURE__ */ new Literal(`"${TEXT}":`);
const IN_STRING = /* @__PURE__ */ jsonEscapes();
/** Up to so many names among an element's children are searched one by one. */
const MAX_SEARCHED = 16;

/**
 * What `JSON.stringify` makes of a `GroupedShape`, in half the time, since no object is built and each name is
 * encoded once. The elements of a record are linked into a tree, which is written when it is whole.
 */
export class JsonShape implements Shape {
  readonly #keys: Keys;
  readonly #key: Key;
  /** For an instruction, its JSON instead. */
  #tag: StartTag | string = "";
  #outer = NamespaceMap.EMPTY;
  #text = "";
  #indentedText = "";
  #parent: JsonShape | undefined;
  /** The first child of each name heads a group. These are the first and last heads, and all if they are many. */
  #first: JsonShape | undefined;
  #last: JsonShape | undefined;
  #heads: Map<string, JsonShape> | undefined;
  /** The next of its own group. */
  #next: JsonShape | undefined;
  /** For a head, the last of its group; for any other, the head. */
  #otherEnd: JsonShape = this;
  #isHead = true;
  #nextHead: JsonShape | undefined;

  constructor(keys: Keys, key: Key) {
    this.#keys = keys;
    this.#key = key;
  }

  addText(run: string): void {
    this.#text += run;
    this.#indentedText += run;
  }

  addIndentation(run: string): void {
    this.#indentedText += run;
  }

  addChild(key: Key, value: unknown): void {
    const child = value as JsonShape;
    const last = this.#last;
    const head = last === undefined || last.#key === key ? last : this.#headOf(key.ofElement);
    child.#parent = this;
    if (head !== undefined) {
      head.#otherEnd.#next = child;
      head.#otherEnd = child;
      child.#otherEnd = head;
      child.#isHead = false;
      return;
    }
    if (last === undefined) this.#first = child;
    else last.#nextHead = child;
    this.#last = child;
    this.#heads?.set(key.ofElement, child);
  }

  addInstruction(target: string, data: string): void {
    const child = new JsonShape(this.#keys, new Key(`?${target}`, false));
    child.#tag = JSON.stringify(pseudoAttributes(data) ?? "");
    this.addChild(child.#key, child);
  }

  finish(tag: StartTag, outer: NamespaceMap): JsonShape {
    this.#tag = tag;
    this.#outer = outer;
    return this;
  }

  keepIndentation(): void {
    this.#text = this.#indentedText;
  }

  /** Writes it as a record. It follows the links, so depth costs no call stack. */
  write(out: ByteWriter): void {
    let node: JsonShape | undefined = this;
    out.byte(OPEN_OBJECT);
    while (node !== undefined) {
      if (node.#isHead) out.literal(node.#key.elementLabel);
      if (node.#isHead && node.#isInArray()) out.byte(OPEN_ARRAY);
      if (node.#first === undefined) {
        node.#writeLeaf(out);
        node = node.#leave(out);
      } else {
        out.byte(OPEN_OBJECT);
        node = node.#first;
      }
    }
    out.byte(CLOSE_OBJECT);
  }

  #headOf(name: string): JsonShape | undefined {
    if (this.#heads !== undefined) return this.#heads.get(name);
    let count = 0;
    for (let head = this.#first; head !== undefined; head = head.#nextHead, count++)
      if (head.#key.ofElement === name) return head;
    if (count < MAX_SEARCHED) return undefined;
    this.#heads = new Map();
    for (let head = this.#first; head !== undefined; head = head.#nextHead)
      this.#heads.set(head.#key.ofElement, head);
    return undefined;
  }

  #isInArray(): boolean {
    return this.#otherEnd !== this || (this.#key.isArray && this.#parent !== undefined);
  }

  /** Closes whatever ends with this leaf, and gives the element that is next. */
  #leave(out: ByteWriter): JsonShape | undefined {
    for (let node: JsonShape = this; node.#parent !== undefined; node = node.#parent) {
      if (node.#next === undefined && node.#isInArray()) out.byte(CLOSE_ARRAY);
      const next = node.#next ?? (node.#isHead ? node : node.#otherEnd).#nextHead;
      if (next !== undefined) {
        out.byte(COMMA);
        return next;
      }
      node.#parent.#writeRest(COMMA, out);
    }
    return undefined;
  }

  #writeLeaf(out: ByteWriter): void {
    const tag = this.#tag;
    if (typeof tag === "string") out.string(tag, VERBATIM, true);
    else if (this.#keys.isTyped && isNull(tag)) out.string("null", VERBATIM, true);
    else if (this.#keys.hasAttributes(tag, this.#outer)) this.#writeRest(OPEN_OBJECT, out);
    else writeValue(this.#keys.value(this.#text, tag.properties), out);
  }

  /** Writes the text and the attributes, with `opening` before the first, and ends the object. */
  #writeRest(opening: number, out: ByteWriter): void {
    const { namespaces, attributes, properties } = this.#tag as StartTag;
    let before = opening;
    if (this.#text !== "") {
      writeMember(before, TEXT_LABEL, this.#keys.value(this.#text, properties), out);
      before = COMMA;
    }
    const declarations = this.#keys.declarations(namespaces, this.#outer);
    for (let i = 0; i < declarations.length; i++, before = COMMA)
      writeMember(before, declarations[i].key.attributeLabel, declarations[i].uri, out);
    for (let i = 0; i < attributes.length; i++, before = COMMA) {
      const attribute = attributes[i];
      const value = this.#keys.value(asText(attribute.value, "an attribute value"), attribute.properties);
      writeMember(before, this.#keys.of(attribute.name).attributeLabel, value, out);
    }
    out.byte(CLOSE_OBJECT);
  }
}

function writeMember(before: number, label: Literal, value: Scalar, out: ByteWriter): void {
  out.byte(before);
  out.literal(label);
  writeValue(value, out);
}

function writeValue(value: Scalar, out: ByteWriter): void {
  if (typeof value !== "string") {
    out.string(String(value), VERBATIM, true);
    return;
  }
  out.byte(QUOTE);
  out.string(value, IN_STRING, true);
  out.byte(QUOTE);
}

function jsonEscapes(): Escapes {
  const special = [...Array(0x20).keys(), QUOTE, 0x5c].map((code) => String.fromCharCode(code));
  return new Escapes(Object.fromEntries(special.map((it) => [it, JSON.stringify(it).slice(1, -1)])));
}
