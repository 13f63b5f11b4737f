import type { ChildProcessWithoutNullStreams } from "node:child_process";
import type { Socket } from "node:net";
import { pipeline, Writable } from "node:stream";
import { codeOf, Failure, messageOf } from "../system/failure.ts";
import type { Packing } from "./packing.ts";

const MAX_COMPLAINT = 500;

/** The system's program at work. */
interface Packer {
  readonly child: ChildProcessWithoutNullStreams;
  /** Rejects unless it ends well. */
  readonly ended: Promise<void>;
}

/** Without a shell, and with no name from the user or a document among the arguments. */
function start(
  { program, package: debian }: Packing,
  args: readonly string[],
  name: string,
  problem: string,
): Packer {
  const child = process
    .getBuiltinModule("node:child_process")
    .spawn(program, args, { windowsHide: true, env: { ...process.env, LC_ALL: "C" } });
  let complaint = "";
  child.stderr.on("data", (bytes) => {
    complaint = (complaint + bytes).slice(0, MAX_COMPLAINT);
  });
  // If it stops reading, how it has ended says why.
  child.stdin.on("error", () => {});
  const ended = new Promise<void>((resolve, reject) => {
    child.on("error", (error) => {
      const cure =
        codeOf(error) === "ENOENT"
          ? `is not installed; install the package ${debian}`
          : `cannot be run: ${messageOf(error)}`;
      reject(new Failure(`${name}: this needs the program ${program}, which ${cure}`));
    });
    child.on("close", (status, signal) => {
      const cause = complaint.trim().split("\n")[0].trim() || `${program} ended with ${signal ?? status}`;
      // bzip2 only grumbles at a further stream that it cannot read.
      if (status === 0 && !complaint.includes("trailing garbage")) resolve();
      else reject(new Failure(`${name}: ${problem} (${cause})`));
    });
  });
  ended.catch(() => {});
  return { child, ended };
}

/** The unpacked content of `chunks`. It ends only if the program has found all of them sound. */
export async function* unpack(
  packing: Packing,
  chunks: AsyncIterable<Uint8Array>,
  name: string,
): AsyncGenerator<Uint8Array, void> {
  // Large dumps are packed with a window that zstd refuses by default.
  const args = packing.program === "zstd" ? ["-dcq", "--long=31"] : ["-dc"];
  const { child, ended } = start(packing, args, name, `the ${packing.program} data is damaged or cut short`);
  let failure: { readonly error: unknown } | undefined;
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      // A copy, since the source reuses its buffer.
      if (await new Promise((done) => child.stdin.write(Buffer.from(chunk), done))) return;
    }
    child.stdin.end();
  };
  feed().catch((error) => {
    failure = { error };
    child.kill();
  });
  try {
    yield* child.stdout;
    await ended;
  } catch (error) {
    throw failure ? failure.error : error;
  } finally {
    child.stdin.destroy();
    child.kill();
  }
}

/** A stream that has ended only once the program has ended well, and then `sink`. */
export function packInto(
  packing: Packing,
  sink: Writable,
  name: string,
  onWrite: (bytes: Uint8Array) => void,
): Writable {
  const { child, ended } = start(
    packing,
    packing.program === "xz" ? ["-c", "--format=xz"] : ["-c"],
    name,
    "it could not be compressed",
  );
  // A job that has failed leaves the program waiting for more, which must not keep the command alive.
  const handles = [child, child.stdin, child.stdout, child.stderr] as unknown as Partial<Socket>[];
  for (const handle of handles) handle.unref?.();
  const outcome = (): Promise<void> => {
    for (const handle of handles) handle.ref?.();
    return written;
  };
  async function* packed(): AsyncGenerator<Uint8Array, void> {
    yield* child.stdout;
    await ended;
  }
  const written = new Promise<void>((resolve, reject) =>
    pipeline(packed(), sink, (error) => (error ? reject(error) : resolve())),
  );
  const front = new Writable({
    write(bytes, _encoding, done) {
      onWrite(bytes);
      child.stdin.write(bytes, (error) => (error ? outcome().then(() => done(error), done) : done()));
    },
    final(done) {
      child.stdin.end();
      outcome().then(() => done(), done);
    },
    destroy(error, done) {
      child.stdin.destroy();
      child.kill();
      done(error);
    },
  });
  written.catch((error) => front.destroy(error));
  return front;
}
