import { copyString, type StartTag, UNKNOWN_LOCATION, XmlError } from "@x/receiver-core";
import { descendants } from "../evaluate/axes.ts";
import type { Node } from "../evaluate/node.ts";
import { Run } from "../evaluate/run.ts";
import type { PathOptions } from "../options.ts";
import type { Retention } from "./retention.ts";

/** What each node counts for, besides its text. Without it, dense markup would fill memory within the limit. */
export const NODE_SIZE = 20;

export function limitOf({ maxRecordSize = 64 * 1024 * 1024 }: PathOptions): number {
  if (typeof maxRecordSize === "number" && maxRecordSize > 0) return maxRecordSize;
  throw new XmlError("XML_BAD_OPTION", "`maxRecordSize` must be a positive number");
}

export function sizeOfTag({ name, attributes }: StartTag): number {
  let size = NODE_SIZE + name.localName.length;
  for (let i = 0; i < attributes.length; i++) size += NODE_SIZE + `${attributes[i].value}`.length;
  return size;
}

/** A copy that keeps none of the input alive. */
export function detachedTag(tag: StartTag): StartTag {
  const attributes = tag.attributes.map((attribute) => ({
    ...attribute,
    value: copyString(`${attribute.value}`),
  }));
  return { ...tag, attributes, location: UNKNOWN_LOCATION };
}

/** Cuts nodes from the tree once they have gone by, unless they are to be kept, and counts what is in it. */
export class Holdings {
  size = 0;
  /** The step for whose sake something was last kept. */
  blame = "";
  readonly #retention: Retention;
  readonly #keepsNothing: boolean;

  constructor(retention: Retention) {
    this.#retention = retention;
    this.#keepsNothing = retention.isEmpty;
  }

  /** Decides, for a document or element that has just come, whether anything is to be cut from it. */
  admit(node: Node): void {
    if (this.#keepsNothing) return;
    const blame = node.parent?.keepsAll ? this.blame : this.#retention.wholeFor(node);
    node.keepsAll = blame !== undefined;
    this.blame = blame ?? this.blame;
  }

  charge(node: Node, size: number): void {
    node.size += size;
    this.size += size;
  }

  /** `node` has gone by, with all that is inside it. */
  release(node: Node): void {
    const parent = node.parent as Node;
    const blame = this.#keepsNothing || parent.keepsAll ? undefined : this.#retention.keptFor(node);
    if (blame === undefined && !parent.keepsAll) {
      node.unlink();
      this.size -= node.size;
      return;
    }
    if (blame !== undefined) this.#keep(node, blame);
    parent.size += node.size;
  }

  #keep(node: Node, blame: string): void {
    this.blame = blame;
    if (node.tag) this.charge(node, sizeOfTag(node.tag));
    // What is kept here and there must not keep the input in between alive.
    detach(node);
    descendants(node, new Run(node), detach);
    const displaced = this.#retention.displacedBy(node);
    if (displaced === undefined) return;
    displaced.unlink();
    this.charge(node.parent as Node, -displaced.size);
  }
}

function detach(node: Node): false {
  if (node.location === UNKNOWN_LOCATION) return false;
  node.location = UNKNOWN_LOCATION;
  node.tag &&= detachedTag(node.tag);
  node.value = copyString(node.value);
  node.events = undefined;
  for (const attribute of node.attributes ?? []) attribute.value = copyString(attribute.value);
  return false;
}
