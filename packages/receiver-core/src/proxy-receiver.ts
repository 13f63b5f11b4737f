import { type Decliner, type Declining, declinerOf } from "./declining.ts";
import type { Item } from "./items.ts";
import { delayDrain, restoreDrain, untilFailure } from "./late-close.ts";
import type { Location } from "./location.ts";
import type { DocType, PipelineConfiguration, Receiver } from "./receiver.ts";
import { SequenceReceiver } from "./sequence-receiver.ts";
import { isUntouched, shortcut, shortcuts } from "./shortcuts.ts";
import type { StartTag } from "./tag.ts";

/**
 * The base of a filter: it forwards everything to `next`, so a filter overrides only what it changes. A filter
 * must not replace its `startElement`, `endElement` or `characters` once it is open, as proxies have bound them.
 */
export class ProxyReceiver extends SequenceReceiver implements Declining {
  /** The destination. Calling it directly is faster than calling `super`. */
  protected readonly next: Receiver;

  constructor(next: Receiver) {
    super();
    this.next = next;
  }

  /** The destination. */
  getNextReceiver(): Receiver {
    return this.next;
  }

  /** The destination, by its other name in Saxon. */
  getUnderlyingReceiver(): Receiver {
    return this.next;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.next.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    this.next.setSystemId(systemId);
  }

  override open(): void {
    const { next } = this;
    restoreDrain(this);
    next.open();
    // Shaped for V8: the methods below serve every filter class, so their calls are megamorphic and cost
    // about 10 ns a filter. The frequent events that a filter leaves alone go straight to `next` instead.
    const base = ProxyReceiver.prototype;
    if (isUntouched(this.startElement, base.startElement))
      this.startElement = shortcut(next, next.startElement);
    if (isUntouched(this.endElement, base.endElement)) this.endElement = shortcut(next, next.endElement);
    if (isUntouched(this.characters, base.characters)) this.characters = shortcut(next, next.characters);
  }

  override startDocument(properties?: number): void {
    this.next.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.next.docType(docType, location, properties);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.next.setUnparsedEntity(name, systemId, publicId);
  }

  startElement(tag: StartTag): void {
    this.next.startElement(tag);
  }

  endElement(): void {
    this.next.endElement();
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.next.characters(text, location, properties);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.next.comment(text, location, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.next.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.next.append(item, location, properties);
  }

  override endDocument(): void {
    this.next.endDocument();
  }

  override close(): void {
    const fail = (error: unknown): never => {
      this.abort(error);
      throw error;
    };
    let pending: PromiseLike<void> | undefined;
    try {
      pending = this.beforeClose() as PromiseLike<void> | undefined;
    } catch (error) {
      fail(error);
    }
    if (typeof pending?.then !== "function") {
      this.next.close();
      return;
    }
    const finished = untilFailure(pending, this.getPipelineConfiguration().signal);
    delayDrain(
      this,
      finished.then(() => this.next.close(), fail),
    );
  }

  override abort(reason: unknown): void {
    this.next.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.next.drain();
  }

  override usesTypeAnnotations(): boolean {
    return this.next.usesTypeAnnotations();
  }

  /** A filter that overrides no event needs what its destination does. */
  getDecliner(): Decliner | undefined {
    // One that has not been through our `open` is free to change its destination later.
    return shortcuts.has(this.startElement) ? declinerOf(this.next) : undefined;
  }

  override handlesAppend(): boolean {
    return (this.next as Partial<SequenceReceiver>).handlesAppend?.() ?? false;
  }

  /**
   * The place for a filter's last events and checks. If it throws, the destination is aborted. If it is `async`,
   * the destination is closed after it, and `drain` waits for both.
   */
  protected beforeClose(): void {}
}
