import { ProxyReceiver, type Receiver } from "@x/receiver-core";
import type { EventBuffer } from "./event-buffer.ts";

/** The replay of a buffer into a destination, which it closes, or aborts if the job fails meanwhile. */
export class Release {
  readonly #buffer: EventBuffer;
  readonly #out: Receiver;
  readonly #hasFailed: () => boolean;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = (): void => this.cancel(this.#signal?.reason);
  #done: Promise<void> | undefined;
  #failure: { readonly reason: unknown } | undefined;
  #hasEnded = false;

  constructor(buffer: EventBuffer, out: Receiver, hasFailed: () => boolean, signal: AbortSignal | undefined) {
    this.#buffer = buffer;
    this.#out = out;
    this.#hasFailed = hasFailed;
    this.#signal = signal;
    signal?.addEventListener("abort", this.#onAbort);
  }

  /** Starts it, unless it has started. The promise is for whoever drains. */
  start(): Promise<void> {
    if (this.#done === undefined) {
      this.#done = this.#run();
      this.#done.catch(() => {});
    }
    return this.#done;
  }

  cancel(reason: unknown): void {
    this.#failure ??= { reason };
    this.#end(() => this.#out.abort(reason));
  }

  async #run(): Promise<void> {
    // The report is the job's answer, so there is no second failure to give.
    if (this.#hasFailed()) return this.cancel(new Error("the job has failed, so nothing is released"));
    const paced = new ProxyReceiver(this.#out);
    paced.drain = async () => {
      await this.#out.drain();
      this.#throwIfCancelled();
    };
    try {
      this.#throwIfCancelled();
      await this.#buffer.replayAsync(paced);
      this.#throwIfCancelled();
    } catch (error) {
      this.cancel(error);
      throw error;
    }
    this.#buffer.clear();
    this.#end(() => this.#out.close());
    await this.#out.drain();
  }

  #throwIfCancelled(): void {
    if (this.#failure) throw this.#failure.reason;
  }

  #end(end: () => void): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    this.#signal?.removeEventListener("abort", this.#onAbort);
    end();
  }
}
