import { type PipelineConfiguration, ProxyReceiver, type Receiver } from "@x/receiver-core";
import type { EventBuffer } from "./event-buffer.ts";
import { Release } from "./release.ts";

/** Records everything, and lets it through only on closing. */
export class Gate extends ProxyReceiver {
  readonly #buffer: EventBuffer;
  readonly #out: Receiver;
  readonly #hasFailed: () => boolean;
  #release: Release | undefined;

  /** @param hasFailed Whether a filter has reported that the job failed, though its stream goes on. */
  constructor(out: Receiver, buffer: EventBuffer, hasFailed: () => boolean) {
    super(buffer);
    this.#buffer = buffer;
    this.#out = out;
    this.#hasFailed = hasFailed;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.#out.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    this.#out.setSystemId(systemId);
  }

  override open(): void {
    this.#release = undefined;
    this.#buffer.clear();
    super.open();
    this.#out.open();
  }

  override close(): void {
    const { signal } = this.getPipelineConfiguration();
    const release = new Release(this.#buffer, this.#out, this.#hasFailed, signal);
    this.#release = release;
    // Not at once: a tee has its other branches still to close, and they may fail.
    queueMicrotask(() => release.start());
  }

  override abort(reason: unknown): void {
    this.#buffer.clear();
    if (this.#release) this.#release.cancel(reason);
    else this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#release ? this.#release.start() : this.#out.drain();
  }

  override usesTypeAnnotations(): boolean {
    return this.#out.usesTypeAnnotations();
  }
}
