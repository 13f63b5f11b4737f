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
