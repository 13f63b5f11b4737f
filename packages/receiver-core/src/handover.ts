import { XmlError } from "./error.ts";
import { ProxyReceiver } from "./proxy-receiver.ts";
import type { Receiver } from "./receiver.ts";

/** Sends a whole stream to `out`, at the pace that it drains, and closes or aborts it. */
export type Source = (out: Receiver) => Promise<void>;

/** A queue from synchronous events to one `for await` loop, which holds the source back while it is behind. */
export class Handover<Value> {
  #waiting: Value[] = [];
  #end: { readonly failure?: { readonly reason: unknown } } | undefined;
  #isAbandoned = false;
  #wakeReader: (() => void) | undefined;
  #wakeSource: (() => void) | undefined;
  #caughtUp: Promise<void> | undefined;

  /** Whether it has been closed or has failed. */
  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  /** Throws `XML_STOPPED` once the loop has been left. */
  push(value: Value): void {
    if (this.#isAbandoned) throw abandoned();
    this.#waiting.push(value);
    this.#wakeReader?.();
  }

  /** No more values are to come. */
  close(): void {
    this.#finish({});
  }

  /** The reader still gets the values that came before the failure. */
  fail(reason: unknown): void {
    this.#finish({ failure: { reason } });
  }

  /** Pending until the loop has taken every value; rejects if the loop has ended. */
  drain(): Promise<void> | undefined {
    if (this.#end) return undefined;
    if (this.#isAbandoned) return Promise.reject(abandoned());
    if (this.#waiting.length === 0) return undefined;
    this.#caughtUp ??= new Promise<void>((resolve) => {
      this.#wakeSource = resolve;
    }).then(() => {
      this.#caughtUp = undefined;
      if (this.#isAbandoned) throw abandoned();
    });
    return this.#caughtUp;
  }

  /** The values, for the one loop. */
  values(): AsyncGenerator<Value, void> {
    return this.#values(() => async () => {});
  }

  /**
   * The values that `receiver` pushes while `source` runs into it. The source starts with the loop, which gets its
   * failure, and stops when that is left.
   */
  read(source: Source, receiver: Receiver): AsyncGenerator<Value, void> {
    if (typeof source !== "function")
      throw new XmlError(
        "XML_BAD_CALL",
        "this takes a source, such as xmlSource(input), and not the input itself",
      );
    return this.#values(() => {
      const paced = new ProxyReceiver(receiver);
      paced.drain = () => {
        const own = receiver.drain();
        return own ? own.then(() => this.drain()) : this.drain();
      };
      const reading = (async () => source(paced))().then(
        () => this.close(),
        (error) => this.fail(error),
      );
      return async () => {
        if (this.#end) return;
        paced.getPipelineConfiguration().requestDrain?.();
        // It lets go of its input at once, unless it is of a kind that does not hear the request.
        await Promise.race([reading, new Promise((resolve) => setTimeout(resolve))]);
      };
    });
  }

  async *#values(start: () => () => Promise<void>): AsyncGenerator<Value, void> {
    const stop = start();
    try {
      for (;;) {
        // The iterator also sees the values that are pushed while it runs.
        for (const value of this.#waiting) yield value;
        this.#waiting = [];
        if (this.#end?.failure) throw this.#end.failure.reason;
        if (this.#end) return;
        this.#wakeSource?.();
        await new Promise<void>((resolve) => {
          this.#wakeReader = resolve;
        });
      }
    } finally {
      this.#isAbandoned = true;
      this.#wakeSource?.();
      await stop();
    }
  }

  #finish(end: { readonly failure?: { readonly reason: unknown } }): void {
    this.#end ??= end;
    this.#wakeReader?.();
  }
}

function abandoned(): XmlError {
  return new XmlError("XML_STOPPED", "the loop over the records has ended, so the rest is not read");
}
