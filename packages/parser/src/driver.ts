import { type Receiver, XmlError } from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { type Chunk, Session, type Steps } from "./session.ts";

/** Takes a session through its steps, and does all of its waiting, so that any failure ends the wait. */
export class Driver {
  readonly #session: Session;
  readonly #receiver: Receiver;
  readonly #signal: AbortSignal | undefined;
  /** Made only if a receiver asks for its signal. */
  #controller: AbortController | undefined;
  #outcome: { readonly reason: unknown } | "success" | undefined;
  #interrupt: ((reason: unknown) => void) | undefined;
  #isWaitingForInput = false;
  #isDrainRequested = false;
  readonly #lastWork = new Set<() => Promise<void>>();

  constructor(receiver: Receiver, options: ParserOptions) {
    const failureSignal = (): AbortSignal => this.#failureSignal();
    this.#receiver = receiver;
    this.#signal = options.signal;
    this.#session = new Session(receiver, options, {
      namePool: options.namePool,
      onWarning: options.onWarning,
      get signal() {
        return failureSignal();
      },
      getSourceDocument: options.preserve ? () => this.#session.sourceDocument : undefined,
      requestDrain: () => this.#requestDrain(),
      beforeAbort: (work) => {
        this.#lastWork.add(work);
        return () => void this.#lastWork.delete(work);
      },
    });
  }

  write(chunk: Chunk): void {
    this.#run(this.#session.write(chunk));
  }

  end(): void {
    this.#run(this.#session.end());
    // What held events back until closing sends them now. A failure stays for whoever awaits `drain`.
    (async () => this.#receiver.drain())().catch(() => {});
  }

  writeAsync(chunk: Chunk): Promise<void> {
    return this.#runAsync(this.#session.write(chunk));
  }

  async endAsync(): Promise<void> {
    await this.#runAsync(this.#session.end());
    try {
      await this.#drain();
    } catch (error) {
      this.#fail(error);
    }
    this.#outcome ??= "success";
  }

  /** `input`, unless the signal fires or the destination fails while it is awaited. */
  async waitForInput<Value>(input: Promise<Value>): Promise<Value> {
    const waiting = this.#wait(input);
    this.#isWaitingForInput = true;
    if (this.#isDrainRequested) this.#requestDrain();
    try {
      return await waiting;
    } finally {
      this.#isWaitingForInput = false;
    }
  }

  abort(reason: unknown): void {
    if (this.#outcome !== undefined) return;
    this.#outcome = { reason };
    this.#session.abort(reason);
    this.#controller?.abort(reason);
    this.#interrupt?.(reason);
  }

  #failureSignal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (typeof this.#outcome === "object") this.#controller.abort(this.#outcome.reason);
    return this.#controller.signal;
  }

  /** The receiver is asked, and not simply failed, since a filter may put up with a side output's failure. */
  #requestDrain(): void {
    this.#isDrainRequested = !this.#isWaitingForInput;
    if (this.#isWaitingForInput) (async () => this.#receiver.drain())().catch((error) => this.abort(error));
  }

  #drain(): Promise<void> | undefined {
    this.#isDrainRequested = false;
    const pending = this.#receiver.drain();
    return pending && this.#wait(pending);
  }

  #wait<Value>(pending: PromiseLike<Value>): Promise<Value> {
    const signal = this.#signal;
    const onAbort = (): void => this.#interrupt?.(signal?.reason);
    const waiting = new Promise<Value>((resolve, reject) => {
      this.#interrupt = reject;
      if (typeof this.#outcome === "object") reject(this.#outcome.reason);
      if (signal?.aborted) onAbort();
      Promise.resolve(pending).then(resolve, reject);
    });
    signal?.addEventListener("abort", onAbort);
    return signal ? waiting.finally(() => signal.removeEventListener("abort", onAbort)) : waiting;
  }

  async #runAsync(steps: Steps): Promise<void> {
    this.#session.allowWaiting(true);
    try {
      for (const entity of steps) {
        const pending = this.#drain();
        if (pending !== undefined) await pending;
        if (entity !== undefined) await this.waitForInput(entity);
        this.#session.open();
      }
    } catch (error) {
      this.#fail(
        error instanceof XmlError && this.#lastWork.size > 0 ? await this.#finishWork(error) : error,
      );
    }
  }

  /** Gives the failure to report: one of the work's own is about an earlier place in the input. */
  async #finishWork(error: XmlError): Promise<unknown> {
    try {
      // Filters are opened from the last to the first, and what one finishes is more work for the next.
      for (const work of [...this.#lastWork].reverse()) await this.#wait(work());
      return error;
    } catch (earlier) {
      return earlier;
    }
  }

  #run(steps: Steps): void {
    this.#session.allowWaiting(false);
    try {
      // Each step goes on only if the signal has not fired and nothing has aborted the parser.
      for (const _ of steps) this.#session.open();
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): never {
    this.abort(error);
    throw error;
  }
}
