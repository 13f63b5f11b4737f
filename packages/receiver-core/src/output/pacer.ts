import type { Destination, DestinationOptions } from "./destination.ts";
import { type Outlet, openOutlet } from "./outlet.ts";

type Step = () => PromiseLike<unknown> | undefined;

/** Steps that are under way, one after another. */
interface Run {
  readonly waiting: Step[];
  readonly done: Promise<void>;
  reject(reason: unknown): void;
}

/** The one place that waits on a destination. It hands blocks over one at a time, and keeps the first failure. */
export class Pacer {
  readonly #outlet: Outlet;
  #run: Run | undefined;
  #failure: { readonly error: unknown } | undefined;
  #onFailure: (() => void) | undefined;
  #wasOpened = false;

  constructor(destination: Destination, options: DestinationOptions) {
    this.#outlet = openOutlet(destination, options, (error) => this.#fail(error));
  }

  /** @param onFailure Told when `drain` has come to have a failure to report. */
  open(onFailure: (() => void) | undefined): void {
    if (this.#wasOpened) this.#failure = undefined;
    this.#wasOpened = true;
    this.#onFailure = onFailure;
    if (this.#failure) onFailure?.();
    this.#enqueue(() => void this.#outlet.attach());
  }

  write(bytes: Uint8Array): void {
    this.#enqueue(() => this.#outlet.write(bytes));
  }

  close(): void {
    this.#enqueue(() => this.#outlet.close());
  }

  abort(reason: unknown): void {
    this.#onFailure = undefined;
    this.#run?.reject(reason);
    this.#run = undefined;
    this.#outlet.abort(reason);
  }

  drain(): Promise<void> | undefined {
    return this.#failure ? Promise.reject(this.#failure.error) : this.#run?.done;
  }

  #fail(error: unknown): void {
    if (this.#failure) return;
    const onFailure = this.#onFailure;
    this.#failure = { error };
    this.abort(error);
    onFailure?.();
  }

  #enqueue(step: Step): void {
    if (this.#failure) return;
    if (this.#run) {
      this.#run.waiting.push(step);
      return;
    }
    const pending = step();
    if (pending === undefined) return;
    let [resolve, reject] = [(): void => {}, (_reason: unknown): void => {}];
    const done = new Promise<void>((...settlers) => {
      [resolve, reject] = settlers;
    });
    done.catch(() => {});
    this.#run = { waiting: [], done, reject };
    this.#finish(this.#run, pending).then(resolve);
    // The step itself can have found the destination gone.
    if (this.#failure) this.abort((this.#failure as { error: unknown }).error);
  }

  async #finish(run: Run, pending: PromiseLike<unknown>): Promise<void> {
    try {
      await pending;
      while (this.#run === run && run.waiting.length > 0) await (run.waiting.shift() as Step)();
      if (this.#run === run) this.#run = undefined;
    } catch (error) {
      if (this.#run === run) this.#fail(error);
    }
  }
}
