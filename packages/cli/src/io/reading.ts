import { XmlError } from "@x/receiver-core";
import { type Input, sizeOf } from "./input.ts";

/** So much more is unpacked after an error in the XML. */
const MAX_CHECKED = 256 * 1024 * 1024;
const DONE = { done: true, value: undefined } as const;

/** The chunks of an input on their way to the parser. Not a generator, which lets go of nothing before its first step. */
export class Reading implements AsyncIterableIterator<Uint8Array> {
  latest: Uint8Array = new Uint8Array();
  readonly #chunks: AsyncIterator<Uint8Array>;
  /** A pipe's writer may take any time, so only a file is read on. */
  readonly #isPackedFile: boolean;

  constructor({ chunks, packing, path }: Input) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.#isPackedFile = packing !== undefined && sizeOf(path) !== undefined;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    const result = await this.#chunks.next();
    if (!result.done) this.latest = result.value;
    return result;
  }

  async return(): Promise<IteratorResult<Uint8Array>> {
    if (!this.#isPackedFile) await this.#chunks.return?.();
    return DONE;
  }

  /** Damage to an archive can come out as bad XML before it is found, and then it is the error to throw. */
  async giveUp(error: unknown): Promise<void> {
    if (!this.#isPackedFile) return;
    const isAboutXml =
      error instanceof XmlError && error.excerpt !== undefined && error.code !== "XML_STOPPED";
    try {
      for (let size = 0; isAboutXml && size < MAX_CHECKED && !(await this.next()).done; )
        size += this.latest.length;
    } finally {
      await this.#chunks.return?.();
    }
  }
}
