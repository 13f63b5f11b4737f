import { codeOf, ioFailure } from "./failure.ts";
import { fs } from "./fs.ts";

export const STDIN_PATH = "-";
export const STDOUT = 1;
export const STDERR = 2;

/** Whoever read our output has gone, as `head` does. That ends the command, and is no failure. */
export class ClosedPipe extends Error {}

let stdin: NodeJS.ReadStream | undefined;

export function openStdin(): AsyncIterable<Uint8Array> {
  stdin = process.stdin;
  return stdin;
}

/** However the job ended, a pipe that is still open must not keep the process waiting. */
export function closeStdin(): void {
  stdin?.destroy();
}

/**
 * The stream to write with, if the descriptor is a Windows console. That reads plain bytes in its code page, which
 * garbles Σ, whereas Node's streams hand it UTF-16.
 */
export function consoleStream(fd: number): NodeJS.WriteStream | undefined {
  if (process.platform !== "win32" || (fd !== STDOUT && fd !== STDERR)) return undefined;
  if (!process.getBuiltinModule("node:tty").isatty(fd)) return undefined;
  return fd === STDOUT ? process.stdout : process.stderr;
}

/** Writes all of `data`, waiting where another process has made the descriptor non-blocking. */
export function writeAll(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  const stream = consoleStream(fd);
  if (stream) {
    stream.write(bytes);
    return;
  }
  for (let written = 0; written < bytes.length; ) {
    try {
      written += fs.writeSync(fd, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function isClosedPipe(error: unknown): boolean {
  return codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";
}

/** Tells whether anyone still reads. If not, the job goes on, since its files and its exit status still count. */
export function writeStdout(text: string): boolean {
  try {
    writeAll(STDOUT, text);
    return true;
  } catch (error) {
    if (isClosedPipe(error)) return false;
    throw ioFailure("standard output", error);
  }
}

export function writeStderr(text: string): void {
  try {
    writeAll(STDERR, text);
  } catch {
    // There is nowhere left to say so.
  }
}
