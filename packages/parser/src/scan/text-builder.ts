const FEW = 32;
const BATCH = 1024;

/** Joins pieces. Beyond a few it does so in batches, since `+=` keeps a rope node of 32 bytes for each. */
export class TextBuilder {
  length = 0;
  #joined = "";
  #count = 0;
  #batch: string[] = [];

  add(piece: string): void {
    this.length += piece.length;
    if (this.#count++ < FEW) this.#joined += piece;
    else if (this.#batch.push(piece) >= BATCH) this.#join();
  }

  /** The text, after which the builder is empty again. */
  take(): string {
    if (this.#count > FEW) this.#join();
    const text = this.#joined;
    this.#joined = "";
    this.#count = 0;
    this.length = 0;
    return text;
  }

  #join(): void {
    this.#joined += this.#batch.join("");
    this.#batch = [];
  }
}
