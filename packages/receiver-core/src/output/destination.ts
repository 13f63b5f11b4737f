/** The part of a Node `Writable` that is used. */
export interface NodeWritable {
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): boolean;
  end(callback: (error?: Error | null) => void): unknown;
  destroy?(error?: Error): unknown;
  on(event: "error", listener: (error: Error) => void): unknown;
  off(event: "error", listener: (error: Error) => void): unknown;
}

/** Where bytes go. A callback may keep its bytes, and may return a promise to hold the source back. */
export type Destination = NodeWritable | WritableStream<Uint8Array> | ((bytes: Uint8Array) => unknown);

/** How a destination is treated. */
export interface DestinationOptions {
  /** Whether closing ends a stream and aborting destroys it. True, but for standard output and error. */
  readonly end?: boolean | undefined;
}

/** The three kinds of destination behind one face. A promise is pending until its step is done. */
export interface Outlet {
  write(bytes: Uint8Array): PromiseLike<unknown> | undefined;
  close(): PromiseLike<unknown> | undefined;
  abort(reason: unknown): void;
}

export function openOutlet(destination: Destination, options: DestinationOptions): Outlet {
  if (typeof destination === "function") return callbackOutlet(destination);
  if ("getWriter" in destination) return webOutlet(destination.getWriter(), options.end ?? true);
  const { fd } = destination as { fd?: unknown };
  return nodeOutlet(destination, options.end ?? (fd !== 1 && fd !== 2));
}

function callbackOutlet(callback: (bytes: Uint8Array) => unknown): Outlet {
  return {
    write(bytes) {
      const result = callback(bytes) as PromiseLike<unknown> | undefined;
      return typeof result?.then === "function" ? result : undefined;
    },
    close: () => undefined,
    abort() {},
  };
}

function webOutlet(writer: WritableStreamDefaultWriter<Uint8Array>, end: boolean): Outlet {
  return {
    write: (bytes) => writer.write(bytes),
    close: () => (end ? writer.close() : void writer.releaseLock()),
    abort(reason) {
      if (end) writer.abort(reason).catch(() => {});
      else writer.releaseLock();
    },
  };
}

function nodeOutlet(stream: NodeWritable, end: boolean): Outlet {
  let failure: Error | undefined;
  // An error is reported by the step that meets it; unheard, it would also end the process.
  const onError = (error: Error): void => {
    failure ??= error;
  };
  stream.on("error", onError);
  const step = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => start((error) => (error ? reject(failure ?? error) : resolve())));
  return {
    write: (bytes) => step((done) => stream.write(bytes, done)),
    close: () => (end ? step((done) => stream.end(done)) : void stream.off("error", onError)),
    abort(reason) {
      if (end) stream.destroy?.(reason instanceof Error ? reason : new Error(String(reason)));
    },
  };
}
