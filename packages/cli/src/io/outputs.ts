import { pipeline, Writable } from "node:stream";
import { createGzip } from "node:zlib";
import type { OutputFlags } from "../command-line/shared-flags.ts";
import { progress } from "../report/progress.ts";
import { attributed, Failure } from "../system/failure.ts";
import { ClosedPipe, STDIN_PATH, STDOUT, writeFailure } from "../system/standard-streams.ts";
import type { Input } from "./input.ts";
import { descriptorOf, openTarget, type Target } from "./target.ts";
import { renameTemporary } from "./temporary.ts";

/** Where a command's flags send its main output. */
export function outputPath(file: string, flags: OutputFlags): string {
  if (!flags.inPlace) return flags.output ?? "-";
  if (file === STDIN_PATH) throw new Failure("--in-place needs a file, not standard input");
  return file;
}

/** A file that is replaced in place stays as gzipped as it was. */
export function compresses(input: Input, flags: OutputFlags): boolean | undefined {
  return flags.inPlace ? input.isGzip : undefined;
}

/** The outputs of one job. Files are written beside their places, and appear together on `commit`. */
export class Outputs {
  /** From each file's place to where its bytes are. */
  readonly #moves = new Map<string, string>();
  readonly #unfinished = new Map<Target, string>();
  readonly #empty = new Set<string>();
  readonly #descriptors = new Set<number>();

  get usesStdout(): boolean {
    return this.#descriptors.has(STDOUT);
  }

  open(path: string, gzip: boolean = path.endsWith(".gz")): Writable {
    const name = descriptorOf(path) === STDOUT ? "standard output" : path;
    const target = this.#claim(path, name);
    const step = (action: () => Promise<void> | undefined, done: (error?: Error) => void): void => {
      (async () => action())().then(
        () => done(),
        (error) => done(this.#failure(name, error)),
      );
    };
    const place = target.move?.to ?? path;
    const noteContent = (): void => void this.#empty.delete(place);
    this.#empty.add(place);
    const sink = new Writable({
      write(bytes, _encoding, done) {
        if (!gzip) noteContent();
        step(() => target.write(bytes), done);
      },
      final: (done) =>
        step(async () => {
          await target.close();
          this.#unfinished.delete(target);
        }, done),
    });
    return gzip ? gzipInto(sink, noteContent) : sink;
  }

  /** Writes a regular file without waiting, so that thousands in a row need one descriptor between them. */
  openNow(path: string): { write(bytes: Uint8Array): void; close(): void } {
    const target = this.#claim(path, path);
    if (target.move === undefined) throw new Failure(`${path} is not a regular file`);
    return {
      write: (bytes) => void attributed(path, () => target.write(bytes)),
      close: () => {
        attributed(path, () => target.close());
        this.#unfinished.delete(target);
      },
    };
  }

  /** Puts the files in their places, except one that is to be left as it was. */
  commit(isWanted: (place: string, isEmpty: boolean) => boolean = () => true): void {
    const [unfinished] = this.#unfinished.values();
    if (unfinished)
      throw new Failure(`${unfinished} was left unfinished, because a filter did not pass close() on`);
    for (const [to, from] of this.#moves) {
      if (isWanted(to, this.#empty.has(to))) attributed(to, () => renameTemporary(from, to));
    }
  }

  #claim(path: string, name: string): Target {
    const target = attributed(name, () => openTarget(path));
    const fd = descriptorOf(path);
    if ((target.move && this.#moves.has(target.move.to)) || (fd !== undefined && this.#descriptors.has(fd))) {
      throw new Failure(`two outputs go to ${name}; give each its own file`);
    }
    if (target.move) this.#moves.set(target.move.to, target.move.from);
    if (fd !== undefined) this.#descriptors.add(fd);
    if (fd === STDOUT) progress.shareTerminal();
    this.#unfinished.set(target, name);
    return target;
  }

  /** A closed pipe ends the job, unless files still wait to be finished. */
  #failure(name: string, error: unknown): Error | undefined {
    const failure = writeFailure(name, error);
    return failure instanceof ClosedPipe && this.#moves.size > 0 ? undefined : failure;
  }
}

/** A stream that has ended only once `sink` has. */
function gzipInto(sink: Writable, onWrite: () => void): Writable {
  const gzip = createGzip();
  let finished: ((error?: Error | null) => void) | undefined;
  const front = new Writable({
    write(bytes, _encoding, done) {
      onWrite();
      gzip.write(bytes, done);
    },
    final(done) {
      finished = done;
      gzip.end();
    },
  });
  pipeline(gzip, sink, (error) => (finished ? finished(error) : front.destroy(error ?? undefined)));
  return front;
}
