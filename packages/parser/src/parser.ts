import type { Receiver } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { type Chunk, Session } from "./session.ts";
import { untilAborted } from "./until-aborted.ts";

/**
 * A parser that you push chunks into. It opens its receiver at the first call, and closes it at `end` or
 * aborts it on any failure. For back-pressure, use the asynchronous pair of methods.
 */
export class XmlParser {
  readonly #session: Session;
  readonly #drain: () => Promise<void> | undefined;

  constructor(receiver: Receiver, options: ParserOptions = {}) {
    this.#session = new Session(receiver, options);
    this.#drain = () => {
      const pending = receiver.drain();
      return pending && untilAborted(pending, options.signal);
    };
  }

  /** Reads a chunk, cut anywhere. The parser copies what it needs, so a buffer may be reused. */
  write(chunk: Chunk): void {
    this.#run(this.#session.write(chunk));
  }

  /** Ends the input. */
  end(): void {
    this.#run(this.#session.end());
  }

  /** Like `write`, at the pace that the receiver drains. Await it before the next call. */
  writeAsync(chunk: Chunk): Promise<void> {
    return this.#runAsync(this.#session.write(chunk));
  }

  /** Like `end`, and resolves once the receiver has finished. */
  async endAsync(): Promise<void> {
    await this.#runAsync(this.#session.end());
    await this.#drain();
  }

  /** Gives up, as when the source has failed. */
  abort(reason: unknown): void {
    this.#session.abort(reason);
  }

  async #runAsync(steps: Generator<void, void>): Promise<void> {
    try {
      for (const _ of steps) {
        const pending = this.#drain();
        if (pending !== undefined) await pending;
        this.#session.open();
      }
    } catch (error) {
      this.#session.abort(error);
      throw error;
    }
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
