import type { Receiver } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { type Chunk, Session } from "./session.ts";

/**
 * A parser that you push chunks into. It opens its receiver at the first call, and closes it at `end` or
 * aborts it on any failure. For back-pressure, await the receiver's `drain()` between chunks.
 */
export class XmlParser {
  readonly #session: Session;

  constructor(receiver: Receiver, options: ParserOptions = {}) {
    this.#session = new Session(receiver, options);
  }

  /** Reads a chunk, cut anywhere. The parser copies what it needs, so a buffer may be reused. */
  write(chunk: Chunk): void {
    this.#run(this.#session.write(chunk));
  }

  /** Ends the input. */
  end(): void {
    this.#run(this.#session.end());
  }

  /** Gives up, as when the source has failed. */
  abort(reason: unknown): void {
    this.#session.abort(reason);
  }

  #run(steps: Generator<void, void>): void {
    try {
      // Each step goes on only if the signal has not fired and nothing has aborted the parser.
      for (const _ of steps) this.#session.open();
    } catch (error) {
      this.#session.abort(error);
      throw error;
    }
  }
}
