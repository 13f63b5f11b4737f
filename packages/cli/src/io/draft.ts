import type { BigIntStats } from "node:fs";
import { basename, dirname } from "node:path";
import { ioFailure } from "../system/failure.ts";
import { fs } from "../system/fs.ts";
import { writeAll } from "../system/standard-streams.ts";
import { copyAccess } from "./access.ts";
import { createTemporary, keepTemporary, removeTemporary, type Temporary } from "./temporary.ts";

/** What is left of a file name's 255 bytes beside the rest of a temporary name. */
const MAX_LABELLED_NAME = 200;
const BLOCK_SIZE = 1024 * 1024;

/** The new content of a regular file, written beside its place until the whole job has succeeded. */
export class Draft {
  readonly place: string;
  /** The file that it is to replace. */
  readonly old: BigIntStats | undefined;
  /** Whether renaming would change who has access, so that the old file must be written over. */
  overwrites = false;
  readonly #file: Temporary;
  #isOpen = true;

  /** It fails with EEXIST if `job` has a draft whose place the disk takes for the same, as when it ignores case. */
  constructor(place: string, old: BigIntStats | undefined, job: string) {
    // Renaming asks only the folder for leave.
    if (old) fs.accessSync(place, fs.constants.W_OK);
    const name = basename(place);
    const label = Buffer.byteLength(name) > MAX_LABELLED_NAME ? undefined : `${job}-${name}`;
    this.place = place;
    this.old = old;
    this.#file = createTemporary(dirname(place), old ? 0o600 : 0o666, label);
  }

  write(bytes: Uint8Array): undefined {
    // Once it is discarded, its descriptor may be another file's.
    if (this.#isOpen) writeAll(this.#file.fd, bytes);
  }

  close(): undefined {
    if (!this.#isOpen) return;
    const { fd } = this.#file;
    if (this.old) {
      this.overwrites = !copyAccess(this.place, this.old, fd);
      // The old content is about to go, so the new must survive a power cut.
      fs.fsyncSync(fd);
    }
    this.#release();
  }

  discard(): void {
    this.#release();
    removeTemporary(this.#file.path);
  }

  /** Whether it has the very bytes of the old file. */
  isSameAsOld(): boolean {
    if (this.old?.size !== fs.statSync(this.#file.path, { bigint: true }).size) return false;
    const files = [this.#file.path, this.place].map((path) => fs.openSync(path, "r"));
    try {
      return haveSameBytes(files[0], files[1]);
    } finally {
      for (const fd of files) fs.closeSync(fd);
    }
  }

  /** Adds its content to the end of the old file, all or none of it. */
  append(): void {
    const from = fs.openSync(this.#file.path, "r");
    try {
      appendTo(this.place, from);
    } finally {
      fs.closeSync(from);
    }
  }

  install(): void {
    const { path } = this.#file;
    if (this.overwrites) {
      overwrite(this.place, path);
      fs.rmSync(path);
    } else {
      fs.renameSync(path, this.place);
    }
    keepTemporary(path);
  }

  #release(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    fs.closeSync(this.#file.fd);
  }
}

function sizeOf(fd: number): number {
  return Number(fs.fstatSync(fd, { bigint: true }).size);
}

function haveSameBytes(a: number, b: number): boolean {
  const [ours, theirs] = [Buffer.allocUnsafe(64 * 1024), Buffer.allocUnsafe(64 * 1024)];
  for (;;) {
    const length = fs.readSync(a, ours);
    if (!ours.subarray(0, length).equals(theirs.subarray(0, fs.readSync(b, theirs)))) return false;
    if (length === 0) return true;
  }
}

function appendTo(place: string, from: number): void {
  const to = fs.openSync(place, fs.constants.O_WRONLY | fs.constants.O_NOFOLLOW);
  const oldSize = sizeOf(to);
  try {
    copyRange(from, to, 0, sizeOf(from), oldSize);
    fs.fsyncSync(to);
  } catch (error) {
    fs.ftruncateSync(to, oldSize);
    throw error;
  } finally {
    fs.closeSync(to);
  }
}

function overwrite(place: string, temporary: string): void {
  const from = fs.openSync(temporary, "r");
  const to = fs.openSync(place, fs.constants.O_WRONLY | fs.constants.O_NOFOLLOW);
  const [newSize, oldSize] = [from, to].map(sizeOf);
  let isOldWhole = true;
  try {
    // What needs more room goes first, so that a full disk shows while the old content is still there.
    copyRange(from, to, oldSize, newSize);
    fs.fsyncSync(to);
    isOldWhole = false;
    copyRange(from, to, 0, Math.min(oldSize, newSize));
    fs.ftruncateSync(to, newSize);
    fs.fsyncSync(to);
  } catch (error) {
    if (isOldWhole) fs.ftruncateSync(to, oldSize);
    else keepTemporary(temporary);
    throw isOldWhole ? error : ioFailure(`it is half written, and the whole is in ${temporary}`, error);
  } finally {
    fs.closeSync(from);
    fs.closeSync(to);
  }
}

function copyRange(from: number, to: number, start: number, end: number, shift = 0): void {
  const block = Buffer.allocUnsafe(BLOCK_SIZE);
  for (let at = start; at < end; ) {
    const length = fs.readSync(from, block, 0, Math.min(BLOCK_SIZE, end - at), at);
    if (length === 0) throw new Error("its temporary file was cut short");
    at += fs.writeSync(to, block, 0, length, at + shift);
  }
}
