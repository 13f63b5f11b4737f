import type { Writable } from "node:stream";
import {
  type Decliner,
  declinerOf,
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  type StartTag,
} from "@x/receiver-core";
import type { Destination, DestinationOptions } from "@x/receiver-core/output";

/** A longer record goes out before its end, so that memory stays bounded. */
const MAX_HELD = 16 * 1024 * 1024;
/** So many bytes go out without waiting for `drain`. */
const MAX_READY = 256 * 1024;

/** A block of a document goes out without being copied if it is this large. */
const LARGE_BLOCK = 32 * 1024;

/** It hands over all that it has on `drain`. If it counts its bytes, it is spared a `drain` for each record. */
type Printer = Receiver & { readonly byteCount?: number };

export type CreatePrinter = (destination: Destination) => Printer;

/**
 * Prints to a stream that cannot be taken back. Whatever fails, each record (an element outside any document) that
 * has ended comes out, and no part of one that has not. A document flows as it comes, since it may never end.
 */
export class WholeRecords extends ProxyReceiver {
  readonly #stream: Writable;
  readonly #endsStream: boolean;
  /** What has been printed and not sent: up to `#ready` it may go, and from there to `#length` it is held. */
  #bytes = new Uint8Array(1024);
  #ready = 0;
  #length = 0;
  /** How many bytes the printer has handed over, and how many it had written when the last record ended. */
  #received = 0;
  #whole = 0;
  /** Open elements and documents. */
  #depth = 0;
  #isInDocument = false;
  #isOpen = false;
  #withdrawLastWork: (() => void) | undefined;
  #written: Promise<void> | undefined;

  /** With `end: false` it can print one input after another. */
  constructor(
    stream: Writable,
    createPrinter: (write: (bytes: Uint8Array) => void) => Printer,
    { end = true }: DestinationOptions = {},
  ) {
    super(createPrinter((bytes) => this.#hold(bytes)));
    this.#endsStream = end;
    // A failure is reported by the write that meets it.
    this.#stream = stream.on("error", () => {});
  }

  /** Resolves when all that was sent has been written, or cannot be. */
  async settled(): Promise<void> {
    await this.#written?.catch(() => {});
  }

  override open(): void {
    this.#depth = 0;
    this.#isInDocument = false;
    this.#isOpen = true;
    // A write that is under way is about an earlier place than an error in the input, and its failure goes first.
    this.#withdrawLastWork = this.getPipelineConfiguration().beforeAbort?.(async () => this.#written);
    this.next.open();
  }

  override startDocument(properties?: number): void {
    if (this.#depth++ === 0) this.#isInDocument = true;
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.next.endDocument();
    if (--this.#depth === 0) this.#endRecord();
  }

  override startElement(tag: StartTag): void {
    this.#depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.next.endElement();
    if (--this.#depth === 0) this.#endRecord();
  }

  // Shaped for V8: unlike the base class's shortcut, this can be inlined.
  override characters(text: string, location?: Location, properties?: number): void {
    this.next.characters(text, location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.next.comment(text, location, properties);
    if (this.#depth === 0) this.#endRecord();
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.next.processingInstruction(target, data, location, properties);
    if (this.#depth === 0) this.#endRecord();
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.next.append(item, location, properties);
    if (this.#depth === 0) this.#endRecord();
  }

  override getDecliner(): Decliner | undefined {
    return declinerOf(this.next);
  }

  override drain(): Promise<void> | undefined {
    if (this.#depth === 0) this.#endRecord();
    // One block is written while the next is made.
    const earlier = this.#written;
    if (this.#isInDocument || this.#received < this.#whole) this.next.drain();
    this.#send();
    return this.#isOpen ? earlier : this.#written;
  }

  override close(): void {
    this.#isOpen = false;
    this.#withdrawLastWork?.();
    try {
      this.next.close();
      this.#endRecord();
    } finally {
      this.#send();
    }
    if (this.#endsStream) this.#write((done) => this.#stream.end(done));
  }

  override abort(reason: unknown): void {
    this.#isOpen = false;
    if (this.#received < this.#whole) this.next.drain();
    this.next.abort(reason);
    this.#length = this.#ready;
    this.#send();
  }

  #hold(bytes: Uint8Array): void {
    if (this.#isInDocument && this.#length === 0 && bytes.length >= LARGE_BLOCK) {
      this.#received += bytes.length;
      this.#write((done) => this.#stream.write(bytes, done));
      return;
    }
    const length = this.#length + bytes.length;
    if (length > this.#bytes.length) {
      const larger = new Uint8Array(length * 2);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    this.#bytes.set(bytes, this.#length);
    this.#length = length;
    this.#received += bytes.length;
    this.#release();
  }

  #endRecord(): void {
    const { byteCount } = this.next as Printer;
    if (byteCount === undefined) this.next.drain();
    this.#whole = byteCount ?? this.#received;
    this.#isInDocument = false;
    if (this.#received === this.#whole) this.#release();
  }

  #release(): void {
    const unfinished = Math.max(0, this.#received - this.#whole);
    this.#ready = Math.max(this.#ready, this.#length - unfinished);
    if (this.#isInDocument || this.#length - this.#ready > MAX_HELD) this.#ready = this.#length;
    if (this.#ready > MAX_READY) this.#send();
  }

  #send(): void {
    if (this.#ready === 0) return;
    const block = this.#bytes.slice(0, this.#ready);
    this.#bytes.copyWithin(0, this.#ready, this.#length);
    this.#length -= this.#ready;
    this.#ready = 0;
    this.#write((done) => this.#stream.write(block, done));
  }

  #write(start: (done: (error?: Error | null) => void) => void): void {
    this.#written = new Promise((resolve, reject) =>
      start((error) => (error ? reject(this.#stream.errored ?? error) : resolve())),
    );
    this.#written.catch(() => this.#isOpen && this.getPipelineConfiguration().requestDrain?.());
  }
}
