import type { BigIntStats } from "node:fs";
import { type ParserOptions, XmlDecoder } from "@x/parser";
import { progress } from "../report/progress.ts";
import { ioFailure } from "../system/failure.ts";
import { fs, statusOf } from "../system/fs.ts";
import { openStdin, STDIN_PATH } from "../system/standard-streams.ts";
import { type Packing, packingOfBytes, START_SIZE } from "./packing.ts";

const LESS_THAN = 0x3c;
const CHUNK_SIZE = 64 * 1024;
/** Reads are synchronous, so after this many the event loop gets a turn, for signals and other threads. */
const READS_PER_TURN = 16;

/** A file that is being read. A chunk is good until the next is asked for. */
export interface Input {
  /** What to call it in messages. */
  readonly name: string;
  readonly path: string;
  readonly packing: Packing | undefined;
  /** Whether its first character is "{". */
  readonly isJson: boolean;
  readonly chunks: AsyncIterable<Uint8Array>;
}

export function nameOf(path: string): string {
  return path === STDIN_PATH ? "<stdin>" : path;
}

/** The status of a regular file; `undefined` for anything else, which can be read only once. */
export function regularFileAt(path: string): BigIntStats | undefined {
  try {
    const stats = statusOf(path === STDIN_PATH ? 0 : path);
    return stats?.isFile() ? stats : undefined;
  } catch {
    return undefined;
  }
}

export function sizeOf(path: string): number | undefined {
  const stats = regularFileAt(path);
  return stats && Number(stats.size);
}

export async function openInput(path: string): Promise<Input> {
  const name = nameOf(path);
  const raw = await peek(
    readChunks(path, name),
    (head) => head.length >= START_SIZE || head[0] === LESS_THAN,
  );
  const packing = packingOfBytes(raw.head);
  const plain = packing ? await unpacked(packing, raw.chunks, name) : raw.chunks;
  const { head, chunks } = await peek(
    plain,
    (bytes) => bytes.some(isSignificant) || bytes.length > CHUNK_SIZE,
  );
  return { name, path, packing, isJson: head.find(isSignificant) === 0x7b, chunks };
}

async function unpacked(
  packing: Packing,
  chunks: AsyncIterable<Uint8Array>,
  name: string,
): Promise<AsyncIterator<Uint8Array>> {
  if (packing.program === "gzip") return (await import("./gunzip.ts")).gunzip(chunks, name, CHUNK_SIZE);
  return (await import("./packer.ts")).unpack(packing, chunks, name);
}

/** The encoding that the parser will find, if it finds one, and the input to give it. */
export async function peekEncoding(
  input: Input,
  flags: ParserOptions,
): Promise<[encoding: string | undefined, input: Input]> {
  const decoder = new XmlDecoder(() => {}, flags.encoding, flags);
  let seen = 0;
  const { chunks } = await peek(input.chunks[Symbol.asyncIterator](), (head) => {
    try {
      decoder.write(head.subarray(seen));
    } catch {
      // The parser will say what is wrong, and where.
      return true;
    }
    seen = head.length;
    return decoder.encoding !== undefined;
  });
  return [decoder.encoding, { ...input, chunks }];
}

/** Lets `look` read the start of an input, and gives an input that starts afresh. */
export async function lookAhead(input: Input, look: (start: Input) => Promise<void>): Promise<Input> {
  const source = input.chunks[Symbol.asyncIterator]();
  const seen: Uint8Array[] = [];
  const start = async function* (): AsyncGenerator<Uint8Array, void> {
    for (let step = await source.next(); !step.done; step = await source.next()) {
      seen.push(Buffer.from(step.value));
      yield step.value;
    }
  };
  await look({ ...input, chunks: start() }).catch(async (error) => {
    await source.return?.();
    throw error;
  });
  return { ...input, chunks: replaying(seen, source) };
}

/** Opens the one file of a command, with a progress bar for it. */
export function openWithProgress(path: string): Promise<Input> {
  progress.start([sizeOf(path)]);
  return openInput(path);
}

/** Not white space, and no part of a byte-order mark or of UTF-16's padding. */
function isSignificant(byte: number): boolean {
  return byte > 0x20 && byte < 0x80;
}

async function* readChunks(path: string, name: string): AsyncGenerator<Uint8Array, void> {
  try {
    const stats = statusOf(path === STDIN_PATH ? 0 : path);
    const canWait = stats !== undefined && !stats.isFile() && !stats.isDirectory();
    const stream = (): AsyncIterable<Uint8Array> => (path === STDIN_PATH ? openStdin() : readSlowly(path));
    for await (const chunk of canWait ? stream() : readRegular(path)) {
      progress.advance(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw ioFailure(name, error);
  }
}

let reads = 0;
/** Buffers that earlier files have finished with. */
const spare: Buffer[] = [];

async function* readRegular(path: string): AsyncGenerator<Uint8Array, void> {
  const fd = path === STDIN_PATH ? 0 : fs.openSync(path, "r");
  const buffer = spare.pop() ?? Buffer.allocUnsafeSlow(CHUNK_SIZE);
  try {
    for (let length = fs.readSync(fd, buffer); length > 0; length = fs.readSync(fd, buffer)) {
      yield buffer.subarray(0, length);
      if (++reads % READS_PER_TURN === 0) await new Promise(setImmediate);
    }
  } finally {
    spare.push(buffer);
    if (path !== STDIN_PATH) fs.closeSync(fd);
  }
}

/** A named pipe or a device. Nothing is read ahead, since a read that waits cannot be called off. */
async function* readSlowly(path: string): AsyncGenerator<Uint8Array, void> {
  const file = await fs.promises.open(path, "r");
  const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE);
  try {
    for (;;) {
      const { bytesRead } = await file.read(buffer, 0, CHUNK_SIZE, null);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

/** Reads until `isEnough`, and gives those bytes and a sequence that starts with them again. */
async function peek(
  source: AsyncIterator<Uint8Array>,
  isEnough: (head: Uint8Array) => boolean,
): Promise<{ head: Uint8Array; chunks: AsyncIterableIterator<Uint8Array> }> {
  let head: Uint8Array = new Uint8Array();
  while (!isEnough(head)) {
    const earlier = Buffer.from(head);
    const { done, value } = await source.next();
    head = done || earlier.length > 0 ? Buffer.concat(done ? [earlier] : [earlier, value]) : value;
    if (done) break;
  }
  return { head, chunks: replaying([head], source) };
}

/** Not a generator, which would let go of nothing if it were left before its first step. */
function replaying(seen: Uint8Array[], source: AsyncIterator<Uint8Array>): AsyncIterableIterator<Uint8Array> {
  const chunks: AsyncIterableIterator<Uint8Array> = {
    next: () => (seen.length > 0 ? Promise.resolve({ value: seen.shift() as Uint8Array }) : source.next()),
    return: async () => (await source.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]: () => chunks,
  };
  return chunks;
}
