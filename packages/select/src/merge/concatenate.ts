import { type PipelineConfiguration, ProxyReceiver, type Receiver, XmlError } from "@x/receiver-core";
import { eachOf, type Sources } from "../sources.ts";

/** Sends the streams of several sources to `out` as one. */
export async function concatenate(sources: Sources, out: Receiver): Promise<void> {
  const joint = new Joint(out);
  try {
    for await (const source of eachOf(sources)) await source(joint);
    await joint.finish();
  } catch (error) {
    joint.abort(error);
    throw error;
  }
}

/** Its destination is opened with the first stream and stays open, with aids that lead to the source at work. */
class Joint extends ProxyReceiver {
  readonly #failure = new AbortController();
  /** The work for before an abort, each with what takes it off the source at work. */
  readonly #lastWork = new Map<() => Promise<void>, (() => void) | undefined>();
  #source: PipelineConfiguration = {};
  #phase: "new" | "open" | "ended" = "new";

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    if (this.#phase === "open" && configuration.namePool !== this.#source.namePool)
      throw new XmlError(
        "XML_WRONG_POOL",
        "sources that are merged must all have the same name pool, or none",
      );
    this.#source = configuration;
    for (const work of this.#lastWork.keys()) this.#lastWork.set(work, configuration.beforeAbort?.(work));
  }

  override setSystemId(systemId: string): void {
    if (this.#phase === "new") this.next.setSystemId(systemId);
  }

  override open(): void {
    if (this.#phase !== "new") return;
    this.#phase = "open";
    this.next.setPipelineConfiguration({
      namePool: this.#source.namePool,
      signal: this.#failure.signal,
      onWarning: (warning) => this.#source.onWarning?.(warning),
      requestDrain: () => this.#source.requestDrain?.(),
      beforeAbort: (work) => {
        this.#lastWork.set(work, this.#source.beforeAbort?.(work));
        return () => {
          this.#lastWork.get(work)?.();
          this.#lastWork.delete(work);
        };
      },
    });
    super.open();
  }

  override close(): void {}

  override abort(reason: unknown): void {
    const wasOpen = this.#phase !== "ended";
    this.#phase = "ended";
    if (wasOpen) this.next.abort(reason);
    this.#failure.abort(reason);
  }

  async finish(): Promise<void> {
    if (this.#phase === "new")
      throw new XmlError("XML_BAD_CALL", "there is nothing to merge; give at least one source");
    this.#phase = "ended";
    this.next.close();
    await this.next.drain();
  }
}
