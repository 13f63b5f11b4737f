import { copyLocation, type Location, NamespaceMap } from "@x/receiver-core";
import { shorten } from "../input/bytes.ts";
import { LazyLocation, type LineIndex } from "../input/lines.ts";
import type { NameEntry } from "./name-cache.ts";

/** This many open elements may each keep a chunk of the input alive, so long as it is of the usual size. */
const LAZY_DEPTH = 32;
const LAZY_SIZE = 256 * 1024;

/** The stack of elements that await their end tags. */
export class OpenElements {
  depth = 0;
  /** The bindings in scope on the innermost one. */
  scope: NamespaceMap = NamespaceMap.EMPTY;
  readonly names: NameEntry[] = [];
  readonly #outerScopes: NamespaceMap[] = [];
  // Shaped for V8: storing each new location object in an old array would cost a write barrier.
  readonly #offsets: number[] = [];
  /** Where the elements start that were opened by earlier scans. */
  readonly #locations: Location[] = [];
  /** How many of those are still open. */
  #settled = 0;

  push(name: NameEntry, scope: NamespaceMap, offset: number): void {
    const depth = this.depth++;
    this.names[depth] = name;
    this.#outerScopes[depth] = this.scope;
    this.#offsets[depth] = offset;
    if (depth < this.#settled) this.#settled = depth;
    this.scope = scope;
  }

  /** Notes that the innermost one began before this scan. Those around it did too. */
  startedAt(location: LazyLocation): void {
    this.#keep(this.depth - 1, location);
    this.#settled = this.depth;
  }

  pop(): void {
    this.scope = this.#outerScopes[--this.depth];
  }

  /** The innermost one, as a message names it. */
  describe(lines: LineIndex): string {
    this.settle(lines);
    const { line, column } = this.#locations[this.depth - 1];
    return `<${shorten(this.names[this.depth - 1].qualified)}> from line ${line}, column ${column}`;
  }

  /** Turns offsets into locations, before the input that they point into moves. */
  settle(lines: LineIndex): void {
    for (let i = this.#settled; i < this.depth; i++) this.#keep(i, new LazyLocation(lines, this.#offsets[i]));
    this.#locations.length = this.depth;
    this.#settled = this.depth;
  }

  #keep(level: number, location: LazyLocation): void {
    const mayStayLazy = level < LAZY_DEPTH && location.lines.text.length <= LAZY_SIZE;
    this.#locations[level] = mayStayLazy ? location : copyLocation(location);
  }
}
