import { flatten, type Item, itemKind, type Location, ProxyReceiver, type StartTag } from "@x/receiver-core";

const WALKED = new Set(["document", "element", "text", "comment", "processing-instruction"]);

/** A filter that holds text back until it has seen what follows. */
export abstract class TextHolder extends ProxyReceiver {
  /** The text node has ended. */
  protected abstract endText(): void;

  /** The text node goes on with something that must not be passed by what is held. */
  protected abstract continueText(): void;

  override startDocument(properties?: number): void {
    this.endText();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.endText();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.endText();
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.endText();
    this.next.endElement();
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.endText();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.endText();
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.continueText();
    this.next.entityReference(name, location);
  }

  /** Nodes are taken apart, to be stripped like the rest. Other items pass as they are. */
  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      if (WALKED.has(itemKind(member))) {
        this.decompose(member, location, properties);
      } else {
        this.continueText();
        this.next.append(member, location, properties);
      }
    }
  }

  override handlesAppend(): boolean {
    return false;
  }

  protected override beforeClose(): void {
    this.endText();
  }
}
