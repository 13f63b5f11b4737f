import type { Outlet } from "./destination.ts";

/** Hands blocks to an outlet one at a time, and keeps its first failure for whoever asks next. */
export class Pacer {
  readonly #outlet: Outlet;
  readonly #waiting: (() => PromiseLike<unknown> | undefined)[] = [];
  #busy: Promise<void> | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(outlet: Outlet) {
    this.#outlet = outlet;
  }

  write(bytes: Uint8Array): void {
    this.#enqueue(() => this.#outlet.write(bytes));
  }

  close(): void {
    this.#enqueue(() => this.#outlet.close());
  }

  abort(reason: unknown): void {
    this.#waiting.length = 0;
    this.#outlet.abort(reason);
  }

  drain(): Promise<void> | undefined {
    return this.#failure ? Promise.reject(this.#failure.error) : this.#busy;
  }

  #enqueue(step: () => PromiseLike<unknown> | undefined): void {
    if (this.#failure) return;
    if (this.#busy) {
      this.#waiting.push(step);
      return;
    }
    const pending = step();
    if (pending === undefined) return;
    this.#busy = this.#finish(pending);
    this.#busy.catch(() => {});
  }

  async #finish(pending: PromiseLike<unknown>): Promise<void> {
    try {
      await pending;
      for (let step = this.#waiting.shift(); step; step = this.#waiting.shift()) await step();
    } catch (error) {
      this.#failure = { error };
      this.abort(error);
      throw error;
    } finally {
      this.#busy = undefined;
    }
  }
}
