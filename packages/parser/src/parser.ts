import type { Receiver } from "@x/receiver-core";
import { Driver } from "./driver.ts";
import type { ParserOptions } from "./options.ts";
import type { Chunk } from "./session.ts";

/**
 * A parser that you push chunks into. It opens its receiver at the first call, and closes it at `end` or
 * aborts it on any failure. For back-pressure, use the asynchronous pair of methods.
 */
export class XmlParser {
  readonly #driver: Driver;

  constructor(receiver: Receiver, options: ParserOptions = {}) {
    this.#driver = new Driver(receiver, options);
  }

  /** Reads a chunk, cut anywhere. The parser copies what it needs, so a buffer may be reused. */
  write(chunk: Chunk): void {
    this.#driver.write(chunk);
  }

  /** Ends the input. */
  end(): void {
    this.#driver.end();
  }

  /** Like `write`, at the pace that the receiver drains. Await it before the next call. */
  writeAsync(chunk: Chunk): Promise<void> {
    return this.#driver.writeAsync(chunk);
  }

  /** Like `end`, and resolves once the receiver has finished. */
  endAsync(): Promise<void> {
    return this.#driver.endAsync();
  }

  /** Gives up, as when the source has failed. */
  abort(reason: unknown): void {
    this.#driver.abort(reason);
  }
}
