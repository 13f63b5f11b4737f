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
  readonly #locations: Location[] = [];

  push(name: NameEntry, scope: NamespaceMap, location: Location): void {
    const depth = this.depth++;
    this.names[depth] = name;
    this.#outerScopes[depth] = this.scope;
    this.#locations[depth] = location;
    this.scope = scope;
  }

  pop(): void {
    this.scope = this.#outerScopes[--this.depth];
  }

  /** The innermost one, as a message names it. */
  describe(): string {
    const { line, column } = this.#locations[this.depth - 1];
    return `<${shorten(this.names[this.depth - 1].qualified)}> from line ${line}, column ${column}`;
  }

  /** Lets go of a stretch of input that has been scanned. */
  release(lines: LineIndex): void {
    const locations = this.#locations;
    locations.length = this.depth;
    const floor = lines.text.length > LAZY_SIZE ? 0 : LAZY_DEPTH;
    for (let i = this.depth - 1; i >= floor && locations[i] instanceof LazyLocation; i--) {
      locations[i] = copyLocation(locations[i]);
    }
  }
}
