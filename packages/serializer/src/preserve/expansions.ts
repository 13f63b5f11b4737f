import {
  type Decliner,
  type Item,
  type Location,
  type Needs,
  ProxyReceiver,
  type SourceExpansion,
  type SourceText,
  type StartTag,
} from "@x/receiver-core";
import { isSameTag } from "./tag-model.ts";
import { isSameText } from "./text.ts";
import type { PreservingWriter } from "./writer.ts";

/** A reference that stands for more events than this, or more characters, is written out. */
const MAX_EVENTS = 1024 * 1024;
const MAX_CHARACTERS = 64 * 1024 * 1024;

const EVERYTHING: Needs = { element: () => true, text: true, comments: true };

/**
 * Holds the events of an entity with markup until it is known whether all of them have come unchanged. Then the
 * reference is written, and otherwise the events.
 */
export class ExpansionHolder extends ProxyReceiver {
  readonly #writer: PreservingWriter;
  #open: (SourceText | undefined)[] = [];
  #expansion: SourceExpansion | undefined;
  #held: (() => void)[] = [];
  #characters = 0;
  /** The source of the first start tag that is held, which tells the bindings that the entity was read in. */
  #firstTag: SourceText | undefined;
  #afterAtomic = false;

  constructor(writer: PreservingWriter) {
    super(writer);
    this.#writer = writer;
  }

  override open(): void {
    this.#open = [];
    this.#held = [];
    this.#expansion = this.#firstTag = undefined;
    this.#characters = 0;
    this.#afterAtomic = false;
    super.open();
  }

  override startElement(tag: StartTag): void {
    const source = tag.location?.source;
    this.#open.push(source);
    if (!this.#holds(source, source?.expansion !== undefined && isSameTag(source, tag))) {
      this.#writer.startElement(tag);
      return;
    }
    this.#firstTag ??= source;
    this.#held.push(() => this.#writer.startElement(tag));
  }

  override endElement(): void {
    if (this.#holds(this.#open.pop()?.closing, true)) this.#held.push(() => this.#writer.endElement());
    else this.#writer.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    const source = location?.source;
    if (!this.#holds(source, source?.expansion !== undefined && isSameText(source, text, properties))) {
      this.#writer.characters(text, location, properties);
      return;
    }
    this.#characters += text.length;
    this.#held.push(() => this.#writer.characters(text, location, properties));
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#send(location, "comment", text, () => this.#writer.comment(text, location, properties));
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    const send = (): void => this.#writer.processingInstruction(target, data, location, properties);
    this.#send(location, "processing-instruction", `${target} ${data}`, send);
  }

  override entityReference(name: string, location?: Location): void {
    this.#send(location, "reference", name, () => this.#writer.entityReference(name, location));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  override startDocument(properties?: number): void {
    this.#holds(undefined, false);
    this.#writer.startDocument(properties);
  }

  override endDocument(): void {
    this.#holds(undefined, false);
    this.#writer.endDocument();
  }

  override getDecliner(): Decliner | undefined {
    const decliner = this.#writer.getDecliner();
    if (decliner === undefined) return undefined;
    return () => {
      // A run would overtake what is held, or come between two values unseen.
      return this.#expansion !== undefined || this.#afterAtomic ? EVERYTHING : decliner();
    };
  }

  protected override beforeClose(): void {
    this.#holds(undefined, false);
  }

  #send(location: Location | undefined, kind: SourceText["kind"], value: string, send: () => void): void {
    const source = location?.source;
    if (this.#holds(source, source?.kind === kind && source.value === value)) this.#held.push(send);
    else send();
  }

  /** Whether an event is to be held. If it does not go on from those that are, they are written first. */
  #holds(source: SourceText | undefined, isUnchanged: boolean): boolean {
    this.#afterAtomic = false;
    const expansion = isUnchanged ? source?.expansion : undefined;
    if (expansion === undefined && this.#expansion === undefined) return false;
    const hasRoom = this.#held.length < MAX_EVENTS && this.#characters < MAX_CHARACTERS;
    if (
      expansion &&
      expansion === this.#expansion &&
      source?.index === expansion.first + this.#held.length &&
      hasRoom
    )
      return true;
    this.#release();
    this.#expansion = expansion?.first === source?.index ? expansion : undefined;
    return this.#expansion !== undefined;
  }

  #release(): void {
    const [expansion, held, firstTag] = [this.#expansion, this.#held, this.#firstTag];
    this.#held = [];
    this.#expansion = this.#firstTag = undefined;
    this.#characters = 0;
    const isWhole = expansion?.whole?.index === (expansion?.first ?? 0) + held.length - 1;
    if (!isWhole || !this.#writer.copyReferences(expansion?.whole as SourceText, firstTag?.outer))
      for (const send of held) send();
  }
}
