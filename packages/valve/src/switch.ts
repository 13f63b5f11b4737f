import {
  asText,
  type DocType,
  flatten,
  type Item,
  itemKind,
  type Location,
  type PipelineConfiguration,
  type Receiver,
  SequenceReceiver,
  type SingleItem,
  type StartTag,
  startTag,
  stringValue,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "@x/receiver-core";

/** An event that can be sent later, or to more than one receiver. */
export type Deferred = (out: Receiver) => void;

/** What a valve and a router share: the first element chooses where it and all that follows go. */
export abstract class Switch extends SequenceReceiver {
  #chosen: Receiver | undefined;

  /** Makes the destination ready for the first element. */
  protected abstract choose(tag: StartTag): Receiver;

  /** Takes an event that comes before the first element. `size` is the length of its text. */
  protected abstract early(event: Deferred, size: number): void;

  override open(): void {
    this.#chosen = undefined;
  }

  override startDocument(properties?: number): void {
    this.#send((out) => out.startDocument(properties), 0);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    // The parser bounds the one DOCTYPE of a document, so its size is not counted again.
    this.#send((out) => out.docType(docType, location, properties), 0);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#send(
      (out) => out.setUnparsedEntity(name, systemId, publicId),
      name.length + systemId.length + (publicId?.length ?? 0),
    );
  }

  startElement(tag: StartTag): void {
    this.#chosen ??= this.choose(tag);
    this.#chosen.startElement(tag);
  }

  endElement(): void {
    this.#send((out) => out.endElement(), 0);
  }

  characters(text: string, location?: Location, properties?: number): void {
    text = asText(text);
    this.#send((out) => out.characters(text, location, properties), text.length);
  }

  comment(text: string, location?: Location, properties?: number): void {
    text = asText(text, "a comment");
    this.#send((out) => out.comment(text, location, properties), text.length);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    data = asText(data, "an instruction's data");
    this.#send(
      (out) => out.processingInstruction(target, data, location, properties),
      target.length + data.length,
    );
  }

  override entityReference(name: string, location?: Location): void {
    this.#send((out) => out.entityReference(name, location), name.length);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of this.#chosen ? [item] : flatten(item)) {
      const element = this.#chosen ? undefined : firstElement(member as XmlDocument | XmlElement);
      if (element) this.#chosen = this.choose(startTag(element.name, { ...element, location }));
      this.#send(
        (out) => out.append(member, location, properties),
        this.#chosen ? 0 : sizeOf(member as SingleItem),
      );
    }
  }

  override endDocument(): void {
    this.#send((out) => out.endDocument(), 0);
  }

  #send(event: Deferred, size: number): void {
    if (this.#chosen) event(this.#chosen);
    else this.early(event, size);
  }
}

function firstElement(item: XmlDocument | XmlElement): XmlElement | undefined {
  if (itemKind(item) === "element") return item as XmlElement;
  return item.kind === "document" ? item.children.find((child) => child.kind === "element") : undefined;
}

/** The length of the text in an item that holds no element. */
function sizeOf(item: SingleItem): number {
  const kind = itemKind(item);
  if (kind === "function" || kind === "map") return 0;
  const node = item as XmlNode;
  // An empty child takes memory too, so each counts for one more.
  if (node.kind === "document") return node.children.reduce((size, child) => size + 1 + sizeOf(child), 0);
  return asText(stringValue(item)).length + (node.kind === "processing-instruction" ? node.target.length : 0);
}

/** Tells a destination what it must know before it is opened. */
export function introduce(
  out: Receiver,
  configuration: PipelineConfiguration,
  systemId: string | undefined,
): void {
  out.setPipelineConfiguration(configuration);
  if (systemId !== undefined) out.setSystemId(systemId);
}

/** Asks a receiver, which need not have the method. */
export function takesItemsWhole(out: Receiver): boolean {
  return (out as Partial<SequenceReceiver>).handlesAppend?.() ?? false;
}

/** Pending until both have drained. */
export function drainBoth(first: Receiver, second: Receiver): Promise<void> | undefined {
  const [one, other] = [first.drain(), second.drain()];
  return one && other ? Promise.all([one, other]).then(() => {}) : (one ?? other);
}
