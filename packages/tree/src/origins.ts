import {
  type Attribute,
  type Receiver,
  ReceiverOption,
  type StartTag,
  type XmlChild,
  type XmlDocument,
  type XmlElement,
} from "@x/receiver-core";
import type { BuiltRecord, Piece } from "./record-builder.ts";

/** Leads from the nodes of a record's tree back to the events that they were built of. */
export class Origins {
  readonly #record: BuiltRecord;
  /** Each node's place in document order. */
  readonly #indexes = new Map<XmlChild, number>();
  /** For an element's two lists, and for each of their members, the element's tag. */
  readonly #owners = new Map<object, StartTag>();
  /** The attributes of the events, by their copies in the tree. */
  readonly #attributes = new Map<Attribute, Attribute>();
  #isComplete = false;

  constructor(record: BuiltRecord) {
    this.#record = record;
    this.#index(1);
  }

  /** `undefined` for a node that is not the record's own. */
  indexOf(node: XmlChild): number | undefined {
    return this.#find(this.#indexes, node);
  }

  /** The tag of the element that `copy` was rebuilt from, if it has kept anything that tells. */
  tagBehind(copy: XmlElement): StartTag | undefined {
    const byList = this.#find(this.#owners, copy.attributes) ?? this.#find(this.#owners, copy.children);
    if (byList) return byList;
    // A member may have been moved here from another element.
    for (const member of [...copy.attributes, ...copy.children]) {
      const tag = this.#find(this.#owners, member);
      if (tag?.name === copy.name) return tag;
    }
    const top = this.#record.origins[0] as StartTag | undefined;
    return top?.name === copy.name ? top : undefined;
  }

  /** `old` itself if it says what `fresh` does, or else a changed copy with its untouched attributes. */
  updated(old: StartTag, { name, namespaces, type, attributes: copies }: StartTag): StartTag {
    const attributes = copies.map((copy) => this.#attributes.get(copy) ?? copy);
    const isSame =
      name === old.name &&
      namespaces === old.namespaces &&
      type === old.type &&
      attributes.length === old.attributes.length &&
      attributes.every((it, i) => it === old.attributes[i]);
    const properties = old.properties & ~ReceiverOption.CHECKED;
    return isSame ? old : { ...old, name, attributes, namespaces, type, properties };
  }

  /** Most edits keep to the top, so the rest is indexed only when a miss may be the tree's own: all that is frozen. */
  #find<Key, Value>(map: Map<Key, Value>, key: Key): Value | undefined {
    if (!this.#isComplete && !map.has(key) && Object.isFrozen(key)) {
      this.#isComplete = true;
      this.#index(Infinity);
    }
    return map.get(key);
  }

  #index(levels: number): void {
    const { item, origins, isAppended } = this.#record;
    if (isAppended) return;
    const top = item as XmlDocument | XmlChild;
    let [count, depth] = [0, 0];
    walk(top.kind === "document" ? top.children : [top], (node) => {
      if (node === undefined) {
        depth--;
        return;
      }
      const index = count++;
      if (depth <= levels) this.#indexes.set(node, index);
      if (node.kind === "element" && depth++ < levels) this.#indexParts(node, origins[index] as StartTag);
    });
  }

  #indexParts({ attributes, children }: XmlElement, tag: StartTag): void {
    this.#owners.set(attributes, tag).set(children, tag);
    for (const member of children) this.#owners.set(member, tag);
    attributes.forEach((copy, i) => {
      this.#owners.set(copy, tag);
      this.#attributes.set(copy, tag.attributes[i]);
    });
  }
}

/** Sends one of a record's own nodes as the events that it came as. */
export function sendOriginal({ origins }: BuiltRecord, top: XmlChild, first: number, out: Receiver): void {
  let index = first;
  walk([top], (node) => {
    if (node === undefined) out.endElement();
    else if (node.kind === "element") out.startElement(origins[index++] as StartTag);
    else for (const piece of origins[index++] as Piece[]) sendLeaf(node, piece, out);
  });
}

export function sendLeaf(node: XmlChild, { text, location, properties }: Piece, out: Receiver): void {
  if (node.kind === "text") out.characters(text, location, properties);
  else if (node.kind === "processing-instruction")
    out.processingInstruction(node.target, text, location, properties);
  else out.comment(text, location, properties);
}

/** Visits the nodes in document order, and gives `undefined` for the end of an element. */
function walk(nodes: readonly XmlChild[], visit: (node: XmlChild | undefined) => void): void {
  const pending: (XmlChild | undefined)[] = nodes.toReversed();
  while (pending.length > 0) {
    const node = pending.pop();
    visit(node);
    if (node?.kind !== "element") continue;
    pending.push(undefined);
    for (let i = node.children.length - 1; i >= 0; i--) pending.push(node.children[i]);
  }
}
