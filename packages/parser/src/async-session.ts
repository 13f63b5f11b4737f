import type { Receiver } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { type Chunk, Session } from "./session.ts";

/** A session that waits for its receiver to drain, and stops waiting when its signal fires. */
export class AsyncSession {
  readonly #receiver: Receiver;
  readonly #signal: AbortSignal | undefined;
  readonly #session: Session;

  constructor(receiver: Receiver, options: ParserOptions) {
    this.#receiver = receiver;
    this.#signal = options.signal;
    this.#session = new Session(receiver, options);
  }

  open(): void {
    this.#session.open();
  }

  write(chunk: Chunk): Promise<void> {
    return this.#run(this.#session.write(chunk));
  }

  async end(): Promise<void> {
    await this.#run(this.#session.end());
    await this.unlessAborted(this.#receiver.drain());
  }

  abort(reason: unknown): void {
    this.#session.abort(reason);
  }

  /** `pending`, unless the signal fires first. */
  unlessAborted<Value>(pending: Value | Promise<Value>): Value | Promise<Value> {
    const signal = this.#signal;
    if (signal === undefined || pending === undefined) return pending;
    return new Promise((resolve, reject) => {
      const onAbort = (): void => reject(signal.reason);
      if (signal.aborted) onAbort();
      signal.addEventListener("abort", onAbort);
      Promise.resolve(pending)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", onAbort));
    });
  }

  async #run(steps: Generator<void, void>): Promise<void> {
    try {
      for (const _ of steps) {
        const pending = this.#receiver.drain();
        if (pending !== undefined) await this.unlessAborted(pending);
        this.#session.open();
      }
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }
}
