import type { Destination, DestinationOptions } from "./destination.ts";
import { nodeOutlet } from "./node-outlet.ts";

/** The three kinds of destination behind one face. A promise is pending until its step is done. */
export interface Outlet {
  /** Takes hold of the destination, unless it has. Closing and aborting let go. */
  attach(): void;
  write(bytes: Uint8Array): PromiseLike<unknown> | undefined;
  close(): PromiseLike<unknown> | undefined;
  abort(reason: unknown): void;
}

/** @param onFailure Told when the destination fails or goes away, since a step under way may then never end. */
export function openOutlet(
  destination: Destination,
  options: DestinationOptions,
  onFailure: (error: unknown) => void,
): Outlet {
  if (typeof destination === "function") return callbackOutlet(destination);
  if ("getWriter" in destination) return webOutlet(destination, options.end ?? true, onFailure);
  return nodeOutlet(destination, options.end, onFailure);
}

function callbackOutlet(callback: (bytes: Uint8Array) => unknown): Outlet {
  return {
    attach() {},
    write(bytes) {
      const result = callback(bytes) as PromiseLike<unknown> | undefined;
      return typeof result?.then === "function" ? result : undefined;
    },
    close: () => undefined,
    abort() {},
  };
}

function webOutlet(
  stream: WritableStream<Uint8Array>,
  end: boolean,
  onFailure: (error: unknown) => void,
): Outlet {
  let writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  const attach = (): WritableStreamDefaultWriter<Uint8Array> => {
    if (writer !== undefined) return writer;
    const acquired = stream.getWriter();
    // Releasing the lock rejects this promise too.
    acquired.closed.catch((error) => writer === acquired && onFailure(error));
    writer = acquired;
    return acquired;
  };
  const release = (): undefined => {
    writer?.releaseLock();
    writer = undefined;
  };
  if (end) attach();
  return {
    attach,
    write: (bytes) => attach().write(bytes),
    close: () => (end ? attach().close() : release()),
    abort(reason) {
      if (end)
        attach()
          .abort(reason)
          .catch(() => {});
      else release();
    },
  };
}
