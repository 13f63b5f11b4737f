import { copyLocation, copyString, type Location, type StartTag, XmlError } from "@x/receiver-core";
import type { Deferred, Node } from "./evaluate/node.ts";
import { toItem } from "./items.ts";
import { Recording } from "./recording.ts";
import { detachedTag } from "./stream/holdings.ts";
import { isContainer, sendEnd, sendStart } from "./stream/listener.ts";

/** Copies, since a few small matches must not keep all the input between them alive. */
class Copies extends Recording {
  override startElement(tag: StartTag): void {
    super.startElement({ ...detachedTag(tag), location: copyLocation(tag.location) });
  }

  override characters(text: string, location?: Location, properties?: number): void {
    super.characters(copyString(text), location && copyLocation(location), properties);
  }
}

/** The matches inside a match, kept until that has gone out. They share one recording, however they nest. */
export class InnerMatches {
  readonly #recording: Recording;
  readonly #matches: Deferred[] = [];
  /** The open ones, each with the place where its events end once they have. */
  readonly #open: { readonly node: Node; end: number }[] = [];

  constructor(limit: number) {
    this.#recording = new Copies(() => {
      if (this.#recording.size <= limit) return;
      const message = `the matches inside this one are over ${limit} characters; select less, or raise \`maxRecordSize\``;
      throw new XmlError("XML_BUFFER_LIMIT", message);
    });
  }

  enter(node: Node, detach: (tag: StartTag) => StartTag): void {
    const { events } = this.#recording;
    if (node.isMatch && isContainer(node)) {
      const [start, match] = [events.length + 1, { node, end: 0 }];
      const tag = detach({
        ...detachedTag(node.tag as StartTag),
        location: copyLocation((node.tag as StartTag).location),
      });
      this.#open.push(match);
      this.#matches.push((out) => {
        out.startElement(tag);
        for (let i = start; i < match.end; i++) events[i](out);
      });
    } else if (node.isMatch) {
      this.addLeaf(node);
    }
    if (this.#open.length > 0) sendStart(node, this.#recording);
  }

  addLeaf(node: Node): void {
    const send = leafSender(node, true);
    this.#matches.push(send);
    // It counts against the limit too.
    this.#recording.record(() => {}, node.value.length);
  }

  leave(node: Node): void {
    const match = this.#open.at(-1);
    if (match === undefined) return;
    sendEnd(node, this.#recording);
    if (match.node !== node) return;
    match.end = this.#recording.events.length;
    this.#open.pop();
  }

  get matches(): readonly Deferred[] {
    return this.#matches;
  }
}

/** Sends a match that has no children. Text and attributes go as items, so that two in a row stay two. */
export function leafSender(node: Node, isKept = false): Deferred {
  const [item, { properties }, place] = [toItem(node), node, node.location ?? node.parent?.location];
  const location = isKept && place ? copyLocation(place) : place;
  const textProperties = node.events ? 0 : properties;
  if (item.kind === "comment") return (out) => out.comment(item.value, location, properties);
  if (item.kind === "processing-instruction")
    return (out) => out.processingInstruction(item.target, item.data, location, properties);
  return (out) => out.append(item, location, textProperties);
}
