import type { NodeWritable } from "./destination.ts";
import type { Outlet } from "./outlet.ts";

/** What Node's own streams have besides. A hand-made destination may have none of it. */
interface RealStream {
  readonly fd?: number;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: Error | null;
  on(event: "close", listener: () => void): unknown;
  off(event: "close", listener: () => void): unknown;
}

type Stream = NodeWritable & RealStream;

export function nodeOutlet(
  destination: NodeWritable,
  endOption: boolean | undefined,
  onFailure: (error: unknown) => void,
): Outlet {
  const stream = destination as Stream;
  const end = endOption ?? !isStandardStream(stream);
  let detach: (() => void) | undefined;
  let hasEnded = false;
  const onGone = (error: Error = stream.errored ?? prematureClose()): void => {
    if (!hasEnded) onFailure(error);
  };
  const attach = (): void => {
    hasEnded = false;
    detach ??= listen(stream, onGone);
    if (stream.destroyed) onGone();
  };
  const release = (): undefined => {
    detach?.();
    detach = undefined;
  };
  const step = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) =>
      start((error) => {
        if (!error) return resolve();
        // The event follows the callback, and unheard it would end the process.
        if (!end && stream.closed === false) absorbError(stream);
        reject(stream.errored ?? error);
      }),
    );
  // A stream that is ours to end can fail before it is first used, as when its file cannot be made.
  if (end) detach = listen(stream, onGone);
  return {
    attach,
    write(bytes) {
      if (detach === undefined) attach();
      return step((done) => stream.write(bytes, done));
    },
    close: () =>
      end
        ? step((done) =>
            stream.end((error) => {
              hasEnded = !error;
              done(error);
            }),
          )
        : release(),
    abort(reason) {
      if (end) stream.destroy?.(reason instanceof Error ? reason : new Error(String(reason)));
      else release();
    },
  };
}

/** Calls `onGone` when the stream fails or closes. The listeners go when it closes, or by the function returned. */
function listen(stream: Stream, onGone: (error?: Error) => void): () => void {
  const isReal = stream.destroyed !== undefined;
  const onClose = (): void => {
    onGone();
    detach();
  };
  const detach = (): void => {
    stream.off("error", onGone);
    if (isReal) stream.off("close", onClose);
  };
  stream.on("error", onGone);
  if (isReal) stream.on("close", onClose);
  return detach;
}

function absorbError(stream: Stream): void {
  const detach = listen(stream, () => detach());
}

function isStandardStream(stream: Stream): boolean {
  if (stream.fd === 1 || stream.fd === 2) return true;
  // In a worker they have no descriptor. Elsewhere `process.stdout` is left alone, since asking creates it.
  if (stream.constructor?.name !== "WritableWorkerStdio") return false;
  const { stdout, stderr } = (globalThis as { process?: { stdout: unknown; stderr: unknown } }).process ?? {};
  return stream === stdout || stream === stderr;
}

/** With the code that `stream.pipeline` gives for the same. */
function prematureClose(): Error {
  return Object.assign(new Error("the destination was closed before all had been written"), {
    code: "ERR_STREAM_PREMATURE_CLOSE",
  });
}
