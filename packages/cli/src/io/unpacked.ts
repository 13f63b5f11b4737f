import type { Hash } from "node:crypto";
import type { Input } from "./input.ts";

/** Tells whether what is written is what was read. A compressed file need not pack into the same bytes again. */
export class UnpackedComparison {
  readonly #read = createHash();
  readonly #written = createHash();
  #isWhole = false;

  /** The same input, noted as it is read. */
  watch(input: Input): Input {
    return { ...input, chunks: this.#noting(input.chunks) };
  }

  write(bytes: Uint8Array): void {
    this.#written.update(bytes);
  }

  /** Ask once. */
  isSame(): boolean {
    return this.#isWhole && this.#read.digest().equals(this.#written.digest());
  }

  async *#noting(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array, void> {
    for await (const chunk of chunks) {
      this.#read.update(chunk);
      yield chunk;
    }
    this.#isWhole = true;
  }
}

function createHash(): Hash {
  return process.getBuiltinModule("node:crypto").createHash("sha256");
}
