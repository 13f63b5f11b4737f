import type { Spool } from "@x/convert";
import { createTemporary, type Temporary } from "../io/temporary.ts";
import { attributed } from "../system/failure.ts";
import { fs } from "../system/fs.ts";

/** A table up to this size needs no file. */
const MAX_IN_MEMORY = 1024 * 1024;
const CHUNK_SIZE = 64 * 1024;

/** Keeps rows in the system's temporary folder, in a file that only this user can read. */
export class FileSpool implements Spool {
  /** Once it has failed, no later row can be kept, and the earlier ones are cut short. */
  hasFailed = false;
  readonly #folder = process.getBuiltinModule("node:os").tmpdir();
  readonly #first: Uint8Array[] = [];
  #size = 0;
  #file: Temporary | undefined;

  write(bytes: Uint8Array): void {
    this.#size += bytes.length;
    if (this.#size <= MAX_IN_MEMORY) {
      this.#first.push(bytes);
      return;
    }
    this.#use(() => {
      this.#file ??= createTemporary(this.#folder, 0o600);
      fs.writeFileSync(this.#file.fd, bytes);
    });
  }

  *read(): Generator<Uint8Array, void> {
    yield* this.#first;
    if (this.#file === undefined) return;
    const { path } = this.#file;
    const fd = this.#use(() => fs.openSync(path, "r"));
    const buffer = new Uint8Array(CHUNK_SIZE);
    const next = (): number => this.#use(() => fs.readSync(fd, buffer));
    try {
      for (let length = next(); length > 0; length = next()) yield buffer.subarray(0, length);
    } finally {
      fs.closeSync(fd);
      fs.closeSync(this.#file.fd);
    }
  }

  #use<Result>(operation: () => Result): Result {
    try {
      return attributed(`the temporary folder ${this.#folder} (TMPDIR)`, operation);
    } catch (error) {
      this.hasFailed = true;
      throw error;
    }
  }
}
