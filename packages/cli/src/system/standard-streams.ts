import { codeOf, ioFailure } from "./failure.ts";
import { fs } from "./fs.ts";

export const STDIN_PATH = "-";
export const STDOUT = 1;
export const STDERR = 2;

/** Whoever read our output has gone, as `head` does. That ends the command, and is no failure. */
export class ClosedPipe extends Error {}

/** Writes all of `data`, waiting where another process has made the descriptor non-blocking. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeFailure(name: string, error: unknown): Error {
  return codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET"
    ? new ClosedPipe()
    : ioFailure(name, error);
}

export function writeStdout(text: string): void {
  try {
    writeAll(STDOUT, text);
  } catch (error) {
    throw writeFailure("standard output", error);
  }
}

export function writeStderr(text: string): void {
  try {
    writeAll(STDERR, text);
  } catch {
    // There is nowhere left to say so.
  }
}
