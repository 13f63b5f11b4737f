const BATCH = 1024;

/** Joins many small pieces without the rope node, 32 bytes or more, that `+=` keeps for each. */
export class TextBuilder {
  length = 0;
  #joined = "";
  #pieces: string[] = [];

  add(piece: string): void {
    this.length += piece.length;
    if (this.#pieces.push(piece) >= BATCH) this.toString();
  }

  toString(): string {
    this.#joined += this.#pieces.join("");
    this.#pieces = [];
    return this.#joined;
  }
}
