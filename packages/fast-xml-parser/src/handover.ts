import { XmlError } from "@x/receiver-core";

/** A queue from synchronous events to one `for await` loop, which holds the source back while it is behind. */
export class Handover<Value> {
  #waiting: Value[] = [];
  #end: { readonly failure?: { readonly reason: unknown } } | undefined;
  #isAbandoned = false;
  #wakeReader: (() => void) | undefined;
  #wakeSource: (() => void) | undefined;
  #caughtUp: Promise<void> | undefined;

  get hasEnded(): boolean {
    return this.#end !== undefined;
  }

  push(value: Value): void {
    if (this.#isAbandoned) throw abandoned();
    this.#waiting.push(value);
    this.#wakeReader?.();
  }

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

  async *values(): AsyncGenerator<Value, void> {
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
