import {
  asText,
  isWhitespace,
  type Location,
  type Receiver,
  ReceiverOption,
  Sink,
  type Stage,
  type StartTag,
} from "@x/receiver-core";
import { ItemEditor, type Leaf, unfit } from "./item-editor.ts";

const { USE_CDATA } = ReceiverOption;

/** Gives each top-level item this text: an element as all its content, and any other as its value. */
export function setValue(text: string): Stage {
  const value = asText(text);
  return (next) => new Setter(next, value);
}

/** Drops an element's content, and notes the text that the new one is to be spelled like. */
class OldContent extends Sink {
  location: Location | undefined;
  properties = 0;
  #hasWords = false;
  #depth = 0;

  override startElement(): void {
    this.#depth++;
  }

  override endElement(): void {
    this.#depth--;
  }

  override characters(text: string, location?: Location, properties = 0): void {
    if (this.#hasWords || this.#depth > 0) return;
    this.#hasWords = !isWhitespace(asText(text)) || (properties & USE_CDATA) !== 0;
    this.location = location;
    this.properties = properties & USE_CDATA;
  }
}

class Setter extends ItemEditor {
  readonly #value: string;

  constructor(next: Receiver, value: string) {
    super(next);
    this.#value = value;
  }

  protected enter(tag: StartTag | undefined, send: () => void): void {
    if (tag === undefined) throw unfit("a whole document cannot be set; give the path of a part");
    this.inside = new OldContent();
    send();
  }

  protected leave(send: () => void): void {
    const { location, properties } = this.inside as OldContent;
    this.next.characters(this.#value, location, properties);
    send();
  }

  protected editLeaf(leaf: Leaf): void {
    const [value, { location }] = [this.#value, leaf];
    if (leaf.kind === "attribute") this.next.append({ ...leaf.attribute, value }, location);
    else if (leaf.kind === "text") this.next.characters(value, location, leaf.isCdata ? USE_CDATA : 0);
    else if (leaf.kind === "comment") this.next.comment(value, location);
    else this.next.processingInstruction(leaf.target, value, location);
  }
}
