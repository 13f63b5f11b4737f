import type { Spool } from "@x/convert";
import { attributed } from "../system/failure.ts";
import { fs } from "../system/fs.ts";
import type { Outputs } from "./outputs.ts";
import type { Packing } from "./packing.ts";
import { isDraft } from "./target.ts";
import { createTemporary, type Temporary } from "./temporary.ts";

/** Output up to this size needs no file. */
const MAX_IN_MEMORY = 1024 * 1024;
const CHUNK_SIZE = 64 * 1024;

/** Keeps output in the system's temporary folder, in a file that only this user can read. */
export class FileSpool implements Spool {
  /** Once it has failed, nothing more can be kept, and what it has is cut short. */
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

type Write = (bytes: Uint8Array) => Promise<void> | void;

/** Writes what `produce` makes only if that succeeds, also where nothing can be taken back, as in a pipe. */
export async function writeAllOrNothing(
  outputs: Outputs,
  path: string,
  packing: Packing | null | undefined,
  produce: (write: Write) => Promise<void>,
): Promise<void> {
  const spool = isDraft(path) ? undefined : new FileSpool();
  if (spool) await produce((bytes) => spool.write(bytes));
  // A failure is reported by the write that meets it.
  const stream = outputs.open(path, packing).on("error", () => {});
  const step = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => start((error) => (error ? reject(stream.errored ?? error) : resolve())));
  const write: Write = (bytes) => step((done) => stream.write(bytes, done));
  if (spool) for (const bytes of spool.read()) await write(bytes);
  else await produce(write);
  await step((done) => stream.end(done));
}
