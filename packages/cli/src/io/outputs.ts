import type { BigIntStats } from "node:fs";
import { Writable } from "node:stream";
import type { Receiver } from "@x/receiver-core";
import type { OutputFlags, ReadFlags } from "../command-line/shared-flags.ts";
import { printNotice } from "../report/print.ts";
import { progress } from "../report/progress.ts";
import { attributed, codeOf, Failure, ioFailure } from "../system/failure.ts";
import { isSameFile } from "../system/fs.ts";
import { free } from "../system/memory.ts";
import { ClosedPipe, isClosedPipe, STDIN_PATH, STDOUT } from "../system/standard-streams.ts";
import { DocumentWatch } from "./document-watch.ts";
import { Draft } from "./draft.ts";
import { gzipInto } from "./gzip.ts";
import { type Input, regularFileAt } from "./input.ts";
import { packInto } from "./packer.ts";
import { type Packing, packingOfPath } from "./packing.ts";
import { descriptorOf, openTarget, type Target } from "./target.ts";
import { UnpackedComparison } from "./unpacked.ts";
import { type CreatePrinter, WholeRecords } from "./whole-records.ts";

/** Where a command's flags send its main output. */
export function outputPath(file: string, flags: OutputFlags): string {
  if (!flags.inPlace) return flags.output ?? "-";
  if (file === STDIN_PATH) throw new Failure("--in-place needs a file, not standard input");
  return file;
}

/** A file that is replaced in place stays as it was packed, or `null` for not at all. Else its name tells. */
export function compresses(input: Input, flags: OutputFlags): Packing | null | undefined {
  return flags.inPlace ? (input.packing ?? null) : undefined;
}

/** What the jobs of a command that replaces many files share, each file by its real place. */
export interface Series {
  readonly inputs: ReadonlySet<string>;
  /** The side outputs that an earlier job has written, and that later ones add to. */
  readonly written: Set<string>;
}

/** The outputs of one job. Files are written beside their places, and appear together on `commit`. */
export class Outputs {
  readonly #inputPath: string;
  readonly #input: BigIntStats | undefined;
  readonly #id = Math.random().toString(36).slice(2);
  /** Each with the name that the user gave it. */
  readonly #drafts = new Map<Draft, string>();
  readonly #unfinished = new Map<Target, string>();
  readonly #empty = new Set<Target>();
  /** The places and descriptors that are written to. */
  readonly #taken = new Set<string | number>();
  readonly #readsSeveral: boolean;
  /** What goes into each draft that replaces the input. */
  readonly #watches = new Map<Draft, DocumentWatch>();
  readonly #series: Series | undefined;
  readonly #packers: Writable[] = [];
  #stdout: WholeRecords | undefined;
  #unpacked: UnpackedComparison | undefined;

  /** @param inputPath The file that the job reads, which is never replaced by nothing. */
  constructor(inputPath: string, flags: ReadFlags, series?: Series) {
    this.#series = series;
    this.#readsSeveral = flags.multipleDocuments ?? false;
    this.#inputPath = inputPath;
    this.#input = regularFileAt(inputPath);
  }

  get usesStdout(): boolean {
    return this.#taken.has(STDOUT);
  }

  /** Gives the input to read, if it is to be replaced in place. */
  replacing(input: Input): Input {
    if (input.packing) this.#unpacked = new UnpackedComparison();
    return this.#unpacked?.watch(input) ?? input;
  }

  /** An output for events. Await `settled` before reporting a failure, since records may still be on their way. */
  print(path: string, createPrinter: CreatePrinter, packing?: Packing | null): Receiver {
    const target = this.#claim(path);
    const stream = this.#streamTo(target, path, packing, true);
    if (descriptorOf(path) === STDOUT) {
      this.#stdout = new WholeRecords(stream, createPrinter);
      return this.#stdout;
    }
    if (!this.#replacesInput(target)) return createPrinter(stream);
    const watch = new DocumentWatch(createPrinter(stream));
    this.#watches.set(target, watch);
    return watch;
  }

  async settled(): Promise<void> {
    await this.#stdout?.settled();
  }

  /** An output for bytes. */
  open(path: string, packing?: Packing | null): Writable {
    return this.#streamTo(this.#claim(path), path, packing);
  }

  /** Writes a regular file without waiting, so that thousands in a row need one descriptor between them. */
  openNow(path: string): { write(bytes: Uint8Array): void; close(): void } {
    const target = this.#claim(path);
    if (!(target instanceof Draft)) throw new Failure(`${path} is not a regular file`);
    return {
      write: (bytes) => attributed(path, () => target.write(bytes)),
      close: () => {
        attributed(path, () => target.close());
        this.#unfinished.delete(target);
      },
    };
  }

  /** Puts the files in their places, and tells whether the input is among them. One that comes out the same is not. */
  commit(): boolean {
    let hasReplacedInput = false;
    const [unfinished] = this.#unfinished.values();
    if (unfinished)
      throw new Failure(`${unfinished} was left unfinished, because a filter did not pass close() on`);
    const isAddition = (draft: Draft): boolean => this.#series?.written.has(draft.place) ?? false;
    // Writing into a file can still meet a full disk, so it comes before any renaming. The input goes last, since
    // a side output may have the only other copy of what was taken out of it.
    const rank = (draft: Draft): number =>
      (draft.overwrites || isAddition(draft) ? 0 : 2) + Number(this.#replacesInput(draft));
    const drafts = [...this.#drafts].sort(([a], [b]) => rank(a) - rank(b));
    for (const [draft, name] of drafts) {
      if (this.#empty.has(draft) && this.#replacesInput(draft)) {
        printNotice(`${name} is left as it was, because nothing came out of the pipeline for it`);
        continue;
      }
      if (this.#replacesInput(draft)) {
        if (this.#unpacked?.isSame() || attributed(name, () => draft.isSameAsOld())) {
          draft.discard();
          continue;
        }
        hasReplacedInput = true;
      }
      attributed(name, () => (isAddition(draft) ? draft.append() : draft.install()));
      this.#series?.written.add(draft.place);
      const flaw = this.#watches.get(draft)?.flaw(this.#readsSeveral);
      if (flaw) printNotice(`${name} was replaced, and is no XML document now: it has ${flaw}`);
    }
    return hasReplacedInput;
  }

  /** Lets go of the temporary files and descriptors that are left, committed or not. */
  discard(): void {
    for (const packer of this.#packers) packer.destroy();
    for (const target of [...this.#drafts.keys(), ...this.#unfinished.keys()]) target.discard?.();
  }

  #replacesInput(target: Target): target is Draft {
    return target instanceof Draft && isSameFile(target.old, this.#input);
  }

  #streamTo(
    target: Target,
    path: string,
    packing: Packing | null | undefined = packingOfPath(path),
    ownsBlocks = false,
  ): Writable {
    const step = (action: () => Promise<void> | undefined, done: (error?: Error) => void): void => {
      (async () => action())().then(
        () => done(),
        (error) => done(this.#failure(target, nameOf(path), error)),
      );
    };
    const noteContent = (): void => void this.#empty.delete(target);
    this.#empty.add(target);
    const sink = new Writable({
      write(bytes, _encoding, done) {
        if (!packing) noteContent();
        step(
          () => target.write(bytes),
          (error) => {
            if (ownsBlocks && !packing) free(bytes);
            done(error);
          },
        );
      },
      final: (done) =>
        step(async () => {
          await target.close();
          this.#unfinished.delete(target);
        }, done),
    });
    if (!packing) return sink;
    const unpacked = this.#replacesInput(target) ? this.#unpacked : undefined;
    const onWrite = (bytes: Uint8Array): void => {
      noteContent();
      unpacked?.write(bytes);
    };
    if (packing.program === "gzip") return gzipInto(sink, onWrite);
    const stream = packInto(packing, sink, nameOf(path), onWrite);
    this.#packers.push(stream);
    return stream;
  }

  #claim(path: string): Target {
    const name = nameOf(path);
    const clash = (): Failure => new Failure(`two outputs go to ${name}; give each its own file`);
    let target: Target;
    try {
      target = openTarget(path, this.#id);
    } catch (error) {
      throw codeOf(error) === "EEXIST" ? clash() : ioFailure(name, error);
    }
    const key = target instanceof Draft ? target.place : descriptorOf(path);
    const isOtherInput = this.#series?.inputs.has(key as string) && path !== this.#inputPath;
    if (isOtherInput || (key !== undefined && this.#taken.has(key))) {
      target.discard?.();
      throw isOtherInput
        ? new Failure(`${name} is an input too; give the side output another file`)
        : clash();
    }
    if (key !== undefined) this.#taken.add(key);
    if (key === STDOUT) progress.shareTerminal();
    if (target instanceof Draft) this.#drafts.set(target, name);
    this.#unfinished.set(target, name);
    return target;
  }

  /** A closed pipe ends the job, unless another output is still wanted. */
  #failure(target: Target, name: string, error: unknown): Error | undefined {
    if (!isClosedPipe(error)) return ioFailure(name, error);
    this.#unfinished.delete(target);
    return this.#drafts.size + this.#unfinished.size > 0 ? undefined : new ClosedPipe();
  }
}

function nameOf(path: string): string {
  return descriptorOf(path) === STDOUT ? "standard output" : path;
}
