import type { NamespaceMap, StartTag } from "@x/receiver-core";
import { ATTRIBUTE_PREFIX, type Fields, Key, type Keys, pseudoAttributes, TEXT } from "./keys.ts";
import { isNull } from "./typed-values.ts";

/** Builds the value of one element from its content, which comes in document order. */
export interface Shape {
  addText(run: string, isCdata: boolean): void;
  /** Text that is left out, unless {@link keepIndentation} is called. */
  addIndentation(run: string): void;
  addChild(key: Key, value: unknown): void;
  addInstruction(target: string, data: string): void;
  finish(tag: StartTag, outer: NamespaceMap, key: Key): unknown;
  /** Changes the finished value, since the element has turned out to lie in mixed content. */
  keepIndentation(): void;
}

/** Children by name, then the text, then the attributes. An element with nothing but text is that string. */
export class GroupedShape implements Shape {
  readonly #keys: Keys;
  #fields: Fields | undefined;
  #text = "";
  #indentedText = "";

  constructor(keys: Keys) {
    this.#keys = keys;
  }

  addText(run: string): void {
    this.#text = joined(this.#text, run);
    this.#indentedText = joined(this.#indentedText, run);
  }

  addIndentation(run: string): void {
    this.#indentedText += run;
  }

  addChild({ ofElement: name, isArray, isInherited }: Key, value: unknown): void {
    this.#fields ??= {};
    const fields = this.#fields;
    if (isInherited && !Object.hasOwn(fields, name))
      Object.defineProperty(fields, name, { writable: true, enumerable: true, configurable: true });
    const earlier = fields[name];
    if (earlier === undefined) fields[name] = isArray ? [value] : value;
    else if (Array.isArray(earlier)) earlier.push(value);
    else fields[name] = [earlier, value];
  }

  addInstruction(target: string, data: string): void {
    this.addChild(new Key(`?${target}`, false), pseudoAttributes(data) ?? "");
  }

  finish(tag: StartTag, outer: NamespaceMap): unknown {
    const keys = this.#keys;
    if (keys.isTyped && isNull(tag)) return null;
    const hasAttributes = keys.hasAttributes(tag, outer);
    const fields = this.#fields;
    if (fields === undefined) {
      if (!hasAttributes) return keys.value(this.#text, tag.properties);
      // Shaped for V8: this store sees only empty objects.
      const leaf: Fields = {};
      if (this.#text !== "") leaf[TEXT] = keys.value(this.#text, tag.properties);
      return keys.addAttributes(leaf, tag, outer);
    }
    if (this.#text !== "") fields[TEXT] = keys.value(this.#text, tag.properties);
    return hasAttributes ? keys.addAttributes(fields, tag, outer) : fields;
  }

  keepIndentation(): void {
    const fields = this.#fields as Fields;
    const attributes = Object.entries(fields).filter(([key]) => key.startsWith(ATTRIBUTE_PREFIX));
    // They are added again so that the text comes before them.
    for (const [key] of attributes) delete fields[key];
    fields[TEXT] = this.#keys.kept(this.#indentedText);
    Object.assign(fields, Object.fromEntries(attributes));
  }
}

const ATTRIBUTES = ":@";
/** Where a CDATA section must have been cut in two, since it cannot hold "]]>". */
const CDATA_SEAM = /(?<=\]\])(?=>)/;

/** `{ name: [...content], ":@": attributes }`, with an object for each child and each run of text. */
export class OrderedShape implements Shape {
  readonly #keys: Keys;
  readonly #content: unknown[] = [];
  /** Each run that was left out, and the index that it would have come before. */
  #indentation: [index: number, run: string][] | undefined;

  constructor(keys: Keys) {
    this.#keys = keys;
  }

  addText(run: string, isCdata: boolean): void {
    if (isCdata) for (const section of run.split(CDATA_SEAM)) this.addText(section, false);
    else this.#content.push({ [TEXT]: this.#keys.kept(run) });
  }

  addIndentation(run: string): void {
    this.#indentation ??= [];
    this.#indentation.push([this.#content.length, run]);
  }

  addChild(_key: Key, value: unknown): void {
    this.#content.push(value);
  }

  addInstruction(target: string, data: string): void {
    const node: Fields = { [`?${target}`]: [{ [TEXT]: "" }] };
    const attributes = pseudoAttributes(data);
    if (attributes) node[ATTRIBUTES] = attributes;
    this.#content.push(node);
  }

  finish(tag: StartTag, outer: NamespaceMap, key: Key): unknown {
    const node = fieldsOf(key, this.#content);
    if (this.#keys.hasAttributes(tag, outer)) node[ATTRIBUTES] = this.#keys.addAttributes({}, tag, outer);
    return node;
  }

  keepIndentation(): void {
    const earlier = this.#content.splice(0);
    let next = 0;
    for (const [index, run] of this.#indentation ?? []) {
      while (next < index) this.#content.push(earlier[next++]);
      this.addText(run, false);
    }
    while (next < earlier.length) this.#content.push(earlier[next++]);
  }
}

/** Shaped for V8: joining is a call even if one side is empty. */
export function joined(first: string, second: string): string {
  return first === "" ? second : first + second;
}

export function fieldsOf({ ofElement, isInherited }: Key, value: unknown): Fields {
  if (isInherited) return { [ofElement]: value };
  // Shaped for V8: a computed key in a literal is a call into the runtime.
  const fields: Fields = {};
  fields[ofElement] = value;
  return fields;
}
