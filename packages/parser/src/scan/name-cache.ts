import { copyString, type NamespaceMap, type Needs, type NodeName } from "@x/receiver-core";
import type { AttributeList } from "../dtd/dtd.ts";
import { NAME_BYTE, shorten } from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import { decodeRange } from "../input/utf8.ts";
import { withOneColon } from "../repair/names.ts";
import type { Context } from "./context.ts";
import { checkName, splitQualifiedName } from "./name-rules.ts";

const SLOTS = 2048;
/** The cache is emptied once its entries are reckoned to take this many bytes. */
const CAPACITY = 4 * 1024 * 1024;
const ENTRY_OVERHEAD = 400;

/** A name as it is written in tags, checked once, with all that the parser knows about it. */
export class NameEntry {
  readonly qualified: string;
  /** The same, unless it was repaired. */
  written: string;
  readonly prefix: string;
  readonly localName: string;
  /** Whether, as an attribute, it declares a namespace. */
  readonly isDeclaration: boolean;
  /** What the DTD says about the attributes of an element of this name, if that changes anything. */
  readonly attributeList: AttributeList | undefined;
  /** The length in bytes; the first twelve as little-endian words with masks; and any more, to end with the last. */
  size = 0;
  word0 = 0;
  word1 = 0;
  word2 = 0;
  mask0 = 0;
  mask1 = 0;
  mask2 = 0;
  laterWords: number[] = [];
  /** The name that it resolved to in `scope`, as an element or with its prefix. */
  resolved: NodeName | undefined = undefined;
  scope: NamespaceMap | undefined = undefined;
  /** The name of an attribute that has no prefix. */
  unqualified: NodeName | undefined = undefined;
  /** The number of the last tag that had an attribute of this name. */
  lastTag = 0;
  lastSkippedTag = 0;
  /** The needs that the name was last held to in each of its roles, and whether they can do without it. */
  judgedAsElement: Needs | undefined = undefined;
  isSkippableElement = false;
  judgedAsAttribute: Needs | undefined = undefined;
  isSkippableAttribute = false;
  /** What came next the last time: after this element's start tag, after its end, and as the next attribute. */
  firstChild: NameEntry | undefined = undefined;
  nextSibling: NameEntry | undefined = undefined;
  nextAttribute: NameEntry | undefined = undefined;
  /** Whether it is still the cache's entry for its name. Only then may it be guessed. */
  isCurrent = true;

  constructor(qualified: string, attributeList: AttributeList | undefined) {
    this.qualified = this.written = qualified;
    [this.prefix, this.localName] = splitQualifiedName(qualified);
    this.isDeclaration = qualified === "xmlns" || this.prefix === "xmlns";
    this.attributeList =
      attributeList?.hasTokenized || attributeList?.defaults.length ? attributeList : undefined;
  }

  /** Whether the bytes at `start` begin with this name, and go on. Shaped for V8: four bytes to a comparison. */
  isAt(input: Input, start: number): boolean {
    if (start + this.size >= input.end) return false;
    const { view } = input;
    const difference =
      ((view.getInt32(start, true) ^ this.word0) & this.mask0) |
      ((view.getInt32(start + 4, true) ^ this.word1) & this.mask1) |
      ((view.getInt32(start + 8, true) ^ this.word2) & this.mask2);
    return difference === 0 && (this.size <= 12 || this.hasRestAt(view, start));
  }

  hasRestAt(view: DataView, start: number): boolean {
    const { laterWords, size } = this;
    for (let i = 0; i < laterWords.length; i++)
      if (view.getInt32(start + Math.min(12 + i * 4, size - 4), true) !== laterWords[i]) return false;
    return true;
  }

  retire(): void {
    this.isCurrent = false;
    this.firstChild = this.nextSibling = this.nextAttribute = undefined;
  }

  learnBytes({ view }: Input, start: number, end: number): void {
    const size = end - start;
    const wordAt = (offset: number): number => view.getInt32(start + offset, true);
    const maskAt = (offset: number): number =>
      size >= offset + 4 ? -1 : ~(-1 << (8 * Math.max(0, size - offset)));
    this.size = size;
    [this.word0, this.word1, this.word2] = [0, 4, 8].map(wordAt);
    [this.mask0, this.mask1, this.mask2] = [0, 4, 8].map(maskAt);
    for (let offset = 12; offset < size; offset += 4)
      this.laterWords.push(wordAt(Math.min(offset, size - 4)));
  }
}

/**
 * Turns the bytes of a name into its entry without making a string. A small table indexed by our own hash
 * stands in front of a `Map`, so names crafted to collide cost a lookup each and no more.
 */
export class NameCache {
  /** How often it has been emptied. */
  generation = 0;
  readonly #context: Context;
  #slots: (NameEntry | undefined)[] = new Array(SLOTS).fill(undefined);
  readonly #entries = new Map<string, NameEntry>();
  #weight = 0;

  constructor(context: Context) {
    this.#context = context;
  }

  /** The entry of the name at `start`; `undefined` if there is none or it reaches the end of the input. */
  read(input: Input, start: number, guess: NameEntry | undefined): NameEntry | undefined {
    // Documents repeat themselves, and checking a guess is much faster than scanning and hashing.
    if (guess?.isCurrent && guess.isAt(input, start) && NAME_BYTE[input.bytes[start + guess.size]] === 0)
      return guess;
    return this.#lookUp(input, start, true);
  }

  /** The same for a name that has been read before. It learns no other, and refuses none. */
  find(input: Input, start: number, guess: NameEntry | undefined): NameEntry | undefined {
    if (guess?.isCurrent && guess.isAt(input, start) && NAME_BYTE[input.bytes[start + guess.size]] === 0)
      return guess;
    return this.#lookUp(input, start, false);
  }

  #lookUp(input: Input, start: number, learns: boolean): NameEntry | undefined {
    const { bytes } = input;
    let hash = 0;
    let end = start;
    for (let byte = bytes[end]; NAME_BYTE[byte] === 1; byte = bytes[++end]) hash = (hash * 31 + byte) | 0;
    const slot = hash & (SLOTS - 1);
    const cached = this.#slots[slot];
    if (cached?.size === end - start && cached.isAt(input, start)) return cached;
    if (learns) return this.#readUncached(input, start, end, slot);
    const known = this.#entries.get(input.text.slice(start, end));
    return known?.size === end - start && known.isAt(input, start) ? known : undefined;
  }

  get(qualified: string): NameEntry {
    return this.#entryFor(qualified, qualified, qualified);
  }

  #entryFor(key: string, qualified: string, written: string): NameEntry {
    let entry = this.#entries.get(key);
    if (entry === undefined) {
      entry = new NameEntry(copyString(qualified), this.#context.dtd.attributeLists.get(written));
      if (written !== qualified) entry.written = copyString(written);
      this.#entries.set(key === qualified ? entry.qualified : copyString(key), entry);
      this.#weight += ENTRY_OVERHEAD + 4 * qualified.length;
    }
    return entry;
  }

  /** Keeps the cache bounded. Only between tags, since repeated attributes are told by their entries. */
  trim(): void {
    if (this.#weight > CAPACITY) this.clear();
  }

  clear(): void {
    if (this.#weight === 0) return;
    this.generation++;
    this.#slots.fill(undefined);
    for (const entry of this.#entries.values()) entry.retire();
    this.#entries.clear();
    this.#weight = 0;
  }

  #readUncached(input: Input, start: number, end: number, slot: number): NameEntry | undefined {
    input.checkSize("a name", start, end);
    if (end === start || end === input.end) return undefined;
    const { pos } = input;
    input.pos = start;
    const written = decodeRange(input, start, end);
    const entry = (input.repairs && this.#repaired(input, written, start, end)) ?? this.get(written);
    input.pos = pos;
    if (entry.size === 0) entry.learnBytes(input, start, end);
    if (entry.isCurrent) this.#slots[slot] = entry;
    return entry;
  }

  /** An entry for these very bytes, if they need a repair. It is never guessed, so that each use is noted. */
  #repaired(input: Input, written: string, start: number, end: number): NameEntry | undefined {
    const qualified = withOneColon(written);
    if (qualified === written && !written.includes("\uFFFD")) return undefined;
    checkName(written);
    const describe = (): string =>
      `"${shorten(written)}" is not a qualified name, and is read as "${shorten(qualified)}"`;
    if (qualified !== written) input.repairs?.change("NAME", input, start, describe);
    const entry = this.#entryFor(` ${input.text.slice(start, end)}`, qualified, written);
    entry.isCurrent = false;
    return entry;
  }
}
