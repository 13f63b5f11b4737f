import type { BigIntStats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { codeOf } from "../system/failure.ts";
import { fs, statusOf } from "../system/fs.ts";
import { STDERR, STDOUT, writeAll } from "../system/standard-streams.ts";
import { createTemporary } from "./temporary.ts";

/** An open place to write bytes to. */
export interface Target {
  write(bytes: Uint8Array): Promise<void> | undefined;
  close(): Promise<void> | undefined;
  /** For a regular file: where the bytes are, and where they belong once the whole job has succeeded. */
  readonly move?: { readonly from: string; readonly to: string };
}

export function descriptorOf(path: string): number | undefined {
  if (path === "-" || path === "/dev/stdout") return STDOUT;
  if (path === "/dev/stderr") return STDERR;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : Number(number);
}

export function openTarget(path: string): Target {
  const fd = descriptorOf(path);
  if (fd !== undefined) return streamTarget(Promise.resolve(fd), false);
  const stats = statusOf(path);
  // Opening a directory for writing gives the error that fits.
  if (stats?.isDirectory() || path.endsWith("/")) fs.openSync(path, "r+");
  if (stats === undefined || stats.isFile()) return fileTarget(followLinks(path), stats);
  return streamTarget(promisify(fs.open)(path, "w"), true);
}

/** The file that a path leads to, even if it does not exist yet. */
function followLinks(path: string): string {
  const real = join(fs.realpathSync.native(dirname(path)), basename(path));
  const isLink = fs.lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(dirname(real), fs.readlinkSync(real))) : real;
}

function fileTarget(path: string, old: BigIntStats | undefined): Target {
  const { path: from, fd } = createTemporary(path, old ? 0o600 : 0o666);
  return {
    move: { from, to: path },
    write: (bytes) => void writeAll(fd, bytes),
    close() {
      if (old) {
        keepOwner(fd, old);
        fs.fchmodSync(fd, Number(old.mode));
        // The old content is about to go, so the new must survive a power cut.
        fs.fsyncSync(fd);
      }
      fs.closeSync(fd);
      return undefined;
    },
  };
}

function keepOwner(fd: number, { uid, gid }: BigIntStats): void {
  try {
    fs.fchownSync(fd, Number(uid), Number(gid));
  } catch {
    // Only root may give a file away; like any editor, we then leave it ours.
  }
}

/** A pipe, terminal or device. It is written off the main thread, so that signals are heard while it is full. */
function streamTarget(opening: Promise<number>, isOurs: boolean): Target {
  opening.catch(() => {});
  const write = promisify(fs.write);
  return {
    async write(bytes) {
      const fd = await opening;
      for (let written = 0; written < bytes.length; ) {
        try {
          written += (await write(fd, bytes.subarray(written))).bytesWritten;
        } catch (error) {
          if (codeOf(error) !== "EAGAIN") throw error;
          await new Promise((resume) => setTimeout(resume, 1));
        }
      }
    },
    close: () => (isOurs ? opening.then(fs.closeSync) : undefined),
  };
}
