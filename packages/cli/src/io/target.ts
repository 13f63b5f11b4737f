import { promisify } from "node:util";
import { codeOf } from "../system/failure.ts";
import { fs, statusOf } from "../system/fs.ts";
import { realPlace } from "../system/paths.ts";
import { consoleStream, STDERR, STDOUT, writeAll } from "../system/standard-streams.ts";
import { Draft } from "./draft.ts";

/** An open place to write bytes to. */
export interface Target {
  write(bytes: Uint8Array): Promise<void> | undefined;
  close(): Promise<void> | undefined;
  /** Lets go of all that it still has, finished or not. */
  discard?(): void;
}

export function descriptorOf(path: string): number | undefined {
  if (path === "-" || path === "/dev/stdout") return STDOUT;
  if (path === "/dev/stderr") return STDERR;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** Whether what is written there appears only once the job has succeeded. */
export function isDraft(path: string): boolean {
  try {
    return descriptorOf(path) === undefined && (statusOf(path)?.isFile() ?? true);
  } catch {
    // Opening it will say what is wrong.
    return true;
  }
}

/** @param job A name that the outputs of one job share, and no others. */
export function openTarget(path: string, job: string): Target {
  const fd = descriptorOf(path);
  if (fd !== undefined && consoleStream(fd))
    return { write: (bytes) => void writeAll(fd, bytes), close: () => undefined };
  if (fd !== undefined) return streamTarget(Promise.resolve(fd), false);
  const stats = statusOf(path);
  // Opening a directory for writing gives the error that fits.
  if (stats?.isDirectory() || path.endsWith("/")) fs.openSync(path, "r+");
  if (stats === undefined || stats.isFile()) return new Draft(realPlace(path), stats, job);
  return streamTarget(promisify(fs.open)(path, "w"), true);
}

/** A pipe, terminal or device. It is written off the main thread, so that signals are heard while it is full. */
function streamTarget(opening: Promise<number>, isOurs: boolean): Target {
  opening.catch(() => {});
  const write = promisify(fs.write);
  let writing: Promise<void> | undefined;
  let closing: Promise<void> | undefined;
  const writeWhole = async (bytes: Uint8Array): Promise<void> => {
    const fd = await opening;
    for (let written = 0; written < bytes.length; ) {
      try {
        written += (await write(fd, bytes.subarray(written))).bytesWritten;
      } catch (error) {
        if (codeOf(error) !== "EAGAIN") throw error;
        await new Promise((resume) => setTimeout(resume, 1));
      }
    }
  };
  const close = (): Promise<void> | undefined => {
    // A write that is under way needs the descriptor to its end.
    if (isOurs) closing ??= Promise.allSettled([writing]).then(async () => fs.closeSync(await opening));
    return closing;
  };
  return {
    write(bytes) {
      if (closing === undefined) writing = writeWhole(bytes);
      return writing;
    },
    close,
    discard: () => void close()?.catch(() => {}),
  };
}
