import { copyLocation, ProxyReceiver, type Receiver, XmlError } from "@x/receiver-core";
import type { BuiltRecord } from "./record-builder.ts";
import { Replacement } from "./replacement.ts";

export type Callback = (item: never) => unknown;

/** The records of one stream that wait for a callback's promise. */
interface Backlog {
  readonly records: BuiltRecord[];
  /** Settles when all have gone out. It stays here if it rejects. */
  done?: Promise<void>;
}

/** Puts records through a callback, one at a time. As a receiver it has only a stream's life. */
export class Mapper extends ProxyReceiver {
  readonly #callback: Callback;
  #backlog: Backlog | undefined;
  #unregister: (() => void) | undefined;

  constructor(next: Receiver, callback: Callback) {
    super(next);
    this.#callback = callback;
  }

  override open(): void {
    this.#stop();
    super.open();
    this.#unregister = this.getPipelineConfiguration().beforeAbort?.(async () => this.drain());
  }

  take(record: BuiltRecord): void {
    if (this.#backlog) {
      this.#backlog.records.push(record);
      return;
    }
    const result = this.#call(record);
    if (!(result instanceof Promise)) {
      this.#send(result, record);
      return;
    }
    const backlog: Backlog = { records: [record] };
    this.#backlog = backlog;
    backlog.done = this.#workOff(backlog, result);
    backlog.done.catch(() => this.getPipelineConfiguration().requestDrain?.());
  }

  override abort(reason: unknown): void {
    this.#stop();
    super.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#backlog?.done?.then(() => this.next.drain()) ?? this.next.drain();
  }

  protected override beforeClose(): Promise<void> | undefined {
    this.#unregister?.();
    return this.#backlog?.done;
  }

  #stop(): void {
    this.#unregister?.();
    this.#backlog = undefined;
  }

  async #workOff(backlog: Backlog, first: Promise<Replacement>): Promise<void> {
    const isCurrent = (): boolean => this.#backlog === backlog;
    let started: Promise<Replacement> | undefined = first;
    while (backlog.records.length > 0) {
      for (const record of backlog.records.splice(0)) {
        let replacement: Replacement;
        try {
          replacement = await (started ?? this.#call(record));
        } catch (error) {
          // The failure is reported once what came before it has been written.
          if (isCurrent()) await this.next.drain();
          throw error;
        }
        started = undefined;
        if (isCurrent()) this.#send(replacement, record);
        if (isCurrent()) await this.next.drain();
        if (!isCurrent()) return;
      }
    }
    this.#backlog = undefined;
  }

  #call(record: BuiltRecord): Replacement | Promise<Replacement> {
    const fail = (cause: unknown): never => {
      const problem = cause instanceof Error ? cause.message : String(cause);
      const { location } = record;
      throw new XmlError("XML_BAD_RECORD", `the callback failed on this record: ${problem}`, {
        location,
        cause,
      });
    };
    const replace = (result: unknown): Replacement => new Replacement(record, result);
    try {
      const callback = this.#callback;
      const result = callback(record.item as never) as PromiseLike<unknown> | undefined;
      return typeof result?.then === "function"
        ? Promise.resolve(result).then(replace).catch(fail)
        : replace(result);
    } catch (error) {
      return fail(error);
    }
  }

  #send(replacement: Replacement, { location }: BuiltRecord): void {
    try {
      replacement.send(this.next);
    } catch (error) {
      // By now the parser is somewhere else.
      if (error instanceof XmlError && error.location.line === 0 && location)
        error.location = copyLocation(location);
      throw error;
    }
  }
}
