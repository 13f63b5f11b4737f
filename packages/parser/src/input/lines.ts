import { copyLocation, type Location } from "@x/receiver-core";
import { simdFor } from "../skip/simd.ts";
import { LF } from "./bytes.ts";

const CHECKPOINT_BITS = 6;

/** A stretch of input that can turn its byte offsets into lines and columns. */
export class LineIndex {
  readonly systemId: string | undefined;
  /** One unit for each byte. */
  readonly text: string;
  readonly #line: number;
  readonly #column: number;
  /** The line and column of every 64th byte, worked out when the first location is read. */
  #checkpoints: Float64Array | undefined;

  constructor(systemId: string | undefined, text: string, line: number, column: number) {
    this.systemId = systemId;
    this.text = text;
    this.#line = line;
    this.#column = column;
  }

  resolve(offset: number): [line: number, column: number] {
    this.#checkpoints ??= this.#findCheckpoints();
    const nearest = offset >> CHECKPOINT_BITS;
    const [line, column] = [this.#checkpoints[nearest * 2], this.#checkpoints[nearest * 2 + 1]];
    return this.#advance(line, column, nearest << CHECKPOINT_BITS, offset);
  }

  #findCheckpoints(): Float64Array {
    const count = (this.text.length >> CHECKPOINT_BITS) + 1;
    const checkpoints = new Float64Array(count * 2);
    let [line, column] = [this.#line, this.#column];
    for (let i = 0; i < count; i++) {
      if (i > 0)
        [line, column] = this.#advance(line, column, (i - 1) << CHECKPOINT_BITS, i << CHECKPOINT_BITS);
      checkpoints[i * 2] = line;
      checkpoints[i * 2 + 1] = column;
    }
    return checkpoints;
  }

  #advance(line: number, column: number, from: number, to: number): [number, number] {
    for (let i = from; i < to; i++) {
      const unit = this.text.charCodeAt(i);
      if (unit === LF) {
        line++;
        column = 1;
      } else if (unit < 0x80 || (unit >= 0xc0 && unit <= 0xff)) {
        column++;
      }
    }
    return [line, column];
  }
}

export const NO_LINES: LineIndex = /* @__PURE__ */ new LineIndex(undefined, "", 1, 1);

/** A location that costs one small object until somebody reads it. */
export class LazyLocation implements Location {
  // Shaped for V8: plain fields set once in the constructor make this the cheapest object to allocate.
  declare readonly lines: LineIndex;
  declare readonly offset: number;

  constructor(lines: LineIndex, offset: number) {
    this.lines = lines;
    this.offset = offset;
  }

  get systemId(): string | undefined {
    return this.lines.systemId;
  }

  get line(): number {
    return this.lines.resolve(this.offset)[0];
  }

  get column(): number {
    return this.lines.resolve(this.offset)[1];
  }

  toJSON(): Location {
    return copyLocation(this);
  }
}

Object.defineProperty(LazyLocation.prototype, Symbol.for("nodejs.util.inspect.custom"), {
  value: LazyLocation.prototype.toJSON,
});

/** How many of the first `end` bytes are line feeds. Shaped for V8: it tests four bytes at a time. */
export function countLineFeeds(bytes: Uint8Array, end: number): number {
  const simd = simdFor(end);
  if (simd) {
    simd.load(bytes, end);
    return simd.countLineFeeds(end);
  }
  const words = new Int32Array(bytes.buffer, 0, end >> 2);
  let count = 0;
  for (let i = end & ~3; i < end; i++) count += bytes[i] === LF ? 1 : 0;
  for (let i = 0; i < words.length; ) {
    // Each byte of `lanes` counts for its own position in the word, and must stay below 128.
    let lanes = 0;
    for (const stop = Math.min(i + 127, words.length); i < stop; i++) {
      const word = words[i] ^ 0x0a0a0a0a;
      lanes = (lanes + ((~(((word & 0x7f7f7f7f) + 0x7f7f7f7f) | word) >>> 7) & 0x01010101)) | 0;
    }
    count += (lanes & 0xff) + ((lanes >> 8) & 0xff) + ((lanes >> 16) & 0xff) + (lanes >> 24);
  }
  return count;
}

/** How many characters start in a range of UTF-8. */
export function countCharacters(view: DataView, start: number, end: number): number {
  let continuations = 0;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const word = view.getInt32(i, true);
    continuations += Math.imul(((word & ~(word << 1)) >>> 7) & 0x01010101, 0x01010101) >>> 24;
  }
  for (; i < end; i++) if ((view.getUint8(i) & 0xc0) === 0x80) continuations++;
  return end - start - continuations;
}
