import {
  definePlugin,
  type PipelineConfiguration,
  type Plugin,
  ProxyReceiver,
  type Receiver,
} from "@x/receiver-core";
import { DEFAULT_MAX_SIZE, EventBuffer } from "../event-buffer.ts";

/** Records everything, and lets it through only on closing. */
class Gate extends ProxyReceiver {
  readonly #buffer: EventBuffer;
  readonly #out: Receiver;
  #released: Promise<void> | undefined;

  constructor(out: Receiver, buffer: EventBuffer) {
    super(buffer);
    this.#buffer = buffer;
    this.#out = out;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    this.#out.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    this.#out.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#out.open();
  }

  override close(): void {
    this.#released = this.#release();
    // It is reported to whoever drains.
    this.#released.catch(() => {});
  }

  override abort(reason: unknown): void {
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#released ?? this.#out.drain();
  }

  async #release(): Promise<void> {
    try {
      await this.#buffer.replayAsync(this.#out);
    } catch (error) {
      this.#out.abort(error);
      throw error;
    }
    this.#out.close();
    await this.#out.drain();
  }
}

/** The `buffer` filter. */
const plugin: Plugin<{ readonly maxSize: number }> = definePlugin({
  name: "buffer",
  summary: "Let nothing pass until the whole input has succeeded",
  options: {
    maxSize: { type: "number", default: DEFAULT_MAX_SIZE, help: "the memory it may take, in bytes" },
  },
  create: (options) => (next) => new Gate(next, new EventBuffer(options)),
});

export default plugin;
