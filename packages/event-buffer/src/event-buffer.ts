import {
  asText,
  copyString,
  type DocType,
  type Item,
  type Location,
  NamespaceMap,
  type PipelineConfiguration,
  type Receiver,
  SequenceReceiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { keepItem, keepLocation, keepTag, sizeOfItem, sizeOfTag, sizeOfText } from "./keep.ts";

/** The limit of an {@link EventBuffer}, and the configuration that it starts with. */
export interface EventBufferOptions extends PipelineConfiguration {
  /** Roughly how much memory the events may take, in bytes. 256 MiB by default. */
  readonly maxSize?: number | undefined;
}

export const DEFAULT_MAX_SIZE: number = 256 * 1024 * 1024;
/** `replayAsync` waits for its destination after about this many bytes. */
const BATCH_SIZE = 256 * 1024;
const END_SIZE = 16;

/** Data, not a closure: a closure would also keep the uncopied arguments beside it alive. */
type Recorded = [method: keyof Receiver, ...parameters: unknown[]];

/** Events end to end, each after its length, which takes half the memory of an array for each. */
type Batch = unknown[];

/** Records events, with their locations and properties, to be replayed any number of times. */
export class EventBuffer extends SequenceReceiver {
  readonly #maxSize: number;
  #batches: Batch[] = [];
  #scopes: NamespaceMap[] = [];
  #size = 0;
  #batchEnd = 0;
  /** While a stream is unfinished, how much had been recorded before it. */
  #before: { readonly batches: number; readonly size: number } | undefined;

  constructor(options: EventBufferOptions = {}) {
    super();
    const { maxSize, ...configuration } = options;
    this.setPipelineConfiguration(configuration);
    this.#maxSize = maxSize ?? DEFAULT_MAX_SIZE;
    if (!(this.#maxSize > 0)) throw new XmlError("XML_BAD_OPTION", "`maxSize` must be a positive number");
  }

  /** Roughly how much memory the events take, in bytes. */
  get size(): number {
    return this.#size;
  }

  /** Sends the events to `out`, which the caller opens and closes. */
  replay(out: Receiver): void {
    for (const batch of this.#batches) play(batch, out);
  }

  /** Like `replay`, at the pace that `out` drains. */
  async replayAsync(out: Receiver): Promise<void> {
    for (const batch of this.#batches) {
      play(batch, out);
      await out.drain();
    }
  }

  /** Forgets the events. */
  clear(): void {
    this.#batches = [];
    this.#scopes = [];
    this.#size = 0;
    this.#batchEnd = 0;
    this.#before &&= { batches: 0, size: 0 };
  }

  /** The events of streams that closed stay until `clear`. Those of one that failed go. */
  override open(): void {
    this.#before ??= { batches: this.#batches.length, size: this.#size };
    this.#batches.length = this.#before.batches;
    this.#size = this.#batchEnd = this.#before.size;
    this.#scopes = [];
  }

  override close(): void {
    this.#before = undefined;
  }

  override startDocument(properties?: number): void {
    this.#record(sizeOfText(), ["startDocument", properties]);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    const size = sizeOfText(docType.internalSubset ?? "");
    this.#record(size, ["docType", structuredClone(docType), keepLocation(location), properties]);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    const parameters = [name, systemId, publicId].map((text) => text && copyString(text));
    this.#record(sizeOfText(name, systemId), ["setUnparsedEntity", ...parameters]);
  }

  startElement(tag: StartTag): void {
    this.#record(sizeOfTag(tag, this.#scopes.at(-1) ?? NamespaceMap.EMPTY), ["startElement", keepTag(tag)]);
    this.#scopes.push(tag.namespaces);
  }

  endElement(): void {
    this.#record(END_SIZE, ["endElement"]);
    this.#scopes.pop();
  }

  characters(given: string, location?: Location, properties?: number): void {
    const text = asText(given);
    this.#record(sizeOfText(text), ["characters", copyString(text), keepLocation(location), properties]);
  }

  comment(given: string, location?: Location, properties?: number): void {
    const text = asText(given, "a comment");
    this.#record(sizeOfText(text), ["comment", copyString(text), keepLocation(location), properties]);
  }

  processingInstruction(target: string, given: string, location?: Location, properties?: number): void {
    const data = asText(given, "the data of a processing instruction");
    const parameters = [copyString(target), copyString(data), keepLocation(location), properties];
    this.#record(sizeOfText(target, data), ["processingInstruction", ...parameters]);
  }

  override entityReference(name: string, location?: Location): void {
    this.#record(sizeOfText(name), ["entityReference", copyString(name), keepLocation(location)]);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#record(sizeOfItem(item), ["append", keepItem(item), keepLocation(location), properties]);
  }

  override endDocument(): void {
    this.#record(sizeOfText(), ["endDocument"]);
  }

  /** They are kept, for a destination that is not known yet. */
  override usesTypeAnnotations(): boolean {
    return true;
  }

  override handlesAppend(): boolean {
    return true;
  }

  #record(size: number, event: Recorded): void {
    if (this.#size + size > this.#maxSize) {
      const message = `the buffered events would take over ${this.#maxSize} bytes; raise \`maxSize\`, or buffer less`;
      throw new XmlError("XML_BUFFER_LIMIT", message);
    }
    if (this.#size >= this.#batchEnd) {
      this.#batches.push([]);
      this.#batchEnd = this.#size + BATCH_SIZE;
    }
    this.#size += size;
    this.#batches[this.#batches.length - 1].push(event.length, ...event);
  }
}

function play(batch: Readonly<Batch>, out: Receiver): void {
  for (let at = 0; at < batch.length; ) {
    const end = at + 1 + (batch[at] as number);
    Reflect.apply(out[batch[at + 1] as keyof Receiver], out, batch.slice(at + 2, end));
    at = end;
  }
}
