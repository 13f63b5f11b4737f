import { SIMD_MODULE } from "./simd-module.ts";

/** For less input than this, the module is not worth starting or copying into. */
const LEAST_INPUT = 4096;
/** Zeros after the input, as far as a load may reach. */
const PADDING = 64;

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly CAPACITY: { readonly value: number };
  readonly LEVELS: { readonly value: number };
  readonly FIRST_WIDE: { readonly value: number };
  find(start: number, question: number, rules: number, depthLeft: number, maxAttributes: number): number;
  countLineFeeds(end: number): number;
}

type Judge = (start: number, end: number, isAttribute: number) => number;

/** The one instance of the WebAssembly, which all parsers share by turns. */
export class Simd {
  readonly find: Exports["find"];
  readonly countLineFeeds: Exports["countLineFeeds"];
  readonly capacity: number;
  readonly levels: Int32Array;
  readonly firstWide: Int32Array;
  /** Stands for the input that its memory holds. */
  holder = 0;
  /** There is one during a search. */
  judge: Judge | undefined;
  readonly #bytes: Uint8Array;

  constructor() {
    const binary = Uint8Array.from(atob(SIMD_MODULE), (character) => character.charCodeAt(0));
    // Shaped for V8: it calls into the module much faster outside any `try`, so that stands here.
    const judge: Judge = (start, end, isAttribute) => {
      try {
        return (this.judge as Judge)(start, end, isAttribute);
      } catch (error) {
        this.judge = undefined;
        throw error;
      }
    };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), { names: { judge } });
    const { memory, find, countLineFeeds, CAPACITY, LEVELS, FIRST_WIDE } = exports as unknown as Exports;
    this.find = find;
    this.countLineFeeds = countLineFeeds;
    this.capacity = CAPACITY.value;
    this.#bytes = new Uint8Array(memory.buffer);
    this.levels = new Int32Array(memory.buffer, LEVELS.value);
    this.firstWide = new Int32Array(memory.buffer, FIRST_WIDE.value, 1);
  }

  load(bytes: Uint8Array, end: number, holder = 0): void {
    this.#bytes.set(bytes.subarray(0, end));
    this.#bytes.fill(0, end, end + PADDING);
    this.holder = holder;
  }

  /** Forgets every verdict. */
  clear(): void {
    this.#bytes.fill(0);
    this.holder = 0;
  }
}

let shared: Simd | null | undefined;

/** The instance, if it is free and suits so much input, and the platform and its content security policy allow it. */
export function simdFor(size: number): Simd | undefined {
  if (size < LEAST_INPUT) return undefined;
  if (shared === undefined) {
    try {
      shared = new Simd();
    } catch {
      shared = null;
    }
  }
  return shared !== null && size <= shared.capacity && shared.judge === undefined ? shared : undefined;
}
