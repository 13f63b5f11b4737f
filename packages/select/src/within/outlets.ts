import {
  type Item,
  type Location,
  type Receiver,
  ReceiverOption,
  type StartTag,
  type XmlNode,
} from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import { toItem } from "../items.ts";
import { sendStart } from "../stream/listener.ts";
import { Outlet } from "./job.ts";

/** The result of a text node. One that comes back as it went is sent as the events that it came as. */
export class TextOutlet extends Outlet {
  readonly item: XmlNode;
  readonly #send: (out: Receiver) => void;

  constructor(next: Receiver, node: Node) {
    super(next);
    // A copy, since the node is stripped of its events once it has gone by.
    const original = { ...node } as Node;
    this.item = toItem(node);
    this.#send = (out) => sendStart(original, out);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (item === this.item) this.#send(this.target);
    else super.append(item, location, properties);
  }
}

/** The result of an element under `xml:space="preserve"`. Back among its ancestors, it needs no mark of that. */
export class UnmarkingOutlet extends Outlet {
  override startElement(tag: StartTag): void {
    super.startElement({ ...tag, properties: tag.properties & ~ReceiverOption.PRESERVE_SPACE });
  }
}
