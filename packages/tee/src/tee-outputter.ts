import {
  type DocType,
  type Item,
  type Location,
  type PipelineConfiguration,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";

/** Gives every event to each destination in order. When one of them fails, all are aborted. */
export class TeeOutputter extends SequenceReceiver {
  readonly #destinations: Receiver[];
  /** The destinations from `#ended` up to `#opened` are owed a `close` or an `abort`. */
  #opened: number;
  #ended = 0;
  #failure: { readonly reason: unknown } | undefined;
  #isConfigured = false;
  /** Stands in for the source's signal where the source gives no configuration. */
  #controller: AbortController | undefined;

  constructor(first: Receiver, second: Receiver, ...more: Receiver[]) {
    super();
    this.#destinations = [first, second, ...more];
    this.#opened = this.#destinations.length;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.#isConfigured = true;
    for (const out of this.#destinations) out.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    for (const out of this.#destinations) out.setSystemId(systemId);
  }

  override open(): void {
    this.#opened = 0;
    this.#ended = 0;
    this.#failure = undefined;
    // A branch that has been closed can learn only by the signal that a later one failed.
    this.#controller = this.#isConfigured ? undefined : new AbortController();
    const signal = this.#controller?.signal;
    this.#each((out) => {
      if (signal)
        out.setPipelineConfiguration({
          ...(out as Partial<SequenceReceiver>).getPipelineConfiguration?.(),
          signal,
        });
      this.#opened++;
      out.open();
    });
  }

  override startDocument(properties?: number): void {
    this.#each((out) => out.startDocument(properties));
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#each((out) => out.docType(docType, location, properties));
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#each((out) => out.setUnparsedEntity(name, systemId, publicId));
  }

  startElement(tag: StartTag): void {
    this.#each((out) => out.startElement(tag));
  }

  endElement(): void {
    this.#each((out) => out.endElement());
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.#each((out) => out.characters(text, location, properties));
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.#each((out) => out.comment(text, location, properties));
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.#each((out) => out.processingInstruction(target, data, location, properties));
  }

  override entityReference(name: string, location?: Location): void {
    this.#each((out) => out.entityReference(name, location));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#each((out) => out.append(item, location, properties));
  }

  override endDocument(): void {
    this.#each((out) => out.endDocument());
  }

  override close(): void {
    this.#each((out) => {
      this.#ended++;
      out.close();
    });
  }

  override abort(reason: unknown): void {
    this.#failure ??= { reason };
    while (this.#ended < this.#opened) {
      try {
        this.#destinations[this.#ended++].abort(reason);
      } catch {
        // The others are still owed their abort, and `reason` is the failure to report.
      }
    }
    this.#controller?.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    const pending = this.#destinations.map((out) => out.drain()).filter((drained) => drained !== undefined);
    if (pending.length === 0) return undefined;
    return Promise.all(pending).then(
      () => {},
      (error) => {
        this.abort(error);
        throw error;
      },
    );
  }

  override usesTypeAnnotations(): boolean {
    return this.#destinations.some((out) => out.usesTypeAnnotations());
  }

  /** The destination that gets each event first. */
  protected getFirstDestination(): Receiver {
    return this.#destinations[0];
  }

  /** Replaces it. In an open stream, the subclass ends the old one and opens the new one. */
  protected setFirstDestination(destination: Receiver): void {
    this.#destinations[0] = destination;
  }

  /** The destination that gets each event second. */
  protected getSecondDestination(): Receiver {
    return this.#destinations[1];
  }

  /** Replaces it. In an open stream, the subclass ends the old one and opens the new one. */
  protected setSecondDestination(destination: Receiver): void {
    this.#destinations[1] = destination;
  }

  #each(send: (out: Receiver) => void): void {
    if (this.#failure) throw this.#failure.reason;
    try {
      for (const out of this.#destinations) send(out);
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }
}
