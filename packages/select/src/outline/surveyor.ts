import {
  asText,
  type Item,
  type Location,
  type NodeName,
  nodeName,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import { Branch, type Branches } from "./branch.ts";

/** A longer path counts as several, so that the outline is bounded in bytes too. */
const CHARACTERS_PER_PATH = 1000;

/** Counts the elements and attributes of any number of streams, by their paths. */
export class Surveyor extends SequenceReceiver {
  /** Stands for the documents. */
  readonly top: Branch = new Branch(undefined, nodeName(""));
  omitted = 0;
  /** For how many more paths there is room. */
  #room: number;
  #current = this.top;
  /** How many open elements have no branch. */
  #unknownDepth = 0;
  #afterAtomic = false;

  constructor(maxPaths: number) {
    super();
    this.#room = maxPaths;
    this.top.wantsSample = false;
  }

  override open(): void {
    this.#current.endText();
    this.#current = this.top;
    this.#unknownDepth = 0;
  }

  startElement({ name, attributes }: StartTag): void {
    const parent = this.#current;
    if (parent === this.top && this.#unknownDepth === 0) parent.count++;
    parent.endText();
    const branch = this.#unknownDepth === 0 ? this.#note(parent, parent.children, name) : undefined;
    this.#afterAtomic = false;
    if (branch === undefined) {
      this.#unknownDepth++;
      this.omitted += 1 + attributes.length;
      return;
    }
    this.#current = branch;
    for (let i = 0; i < attributes.length; i++) {
      const attribute = this.#note(branch, branch.attributes, attributes[i].name);
      if (attribute === undefined) this.omitted++;
      if (!attribute?.wantsSample) continue;
      attribute.addText(asText(attributes[i].value));
      attribute.endText();
    }
  }

  endElement(): void {
    this.#afterAtomic = false;
    if (this.#unknownDepth > 0) {
      this.#unknownDepth--;
      return;
    }
    this.#current.endText();
    this.#current = this.#current.parent ?? this.top;
  }

  characters(text: string): void {
    this.#afterAtomic = false;
    if (this.#current.wantsSample && this.#unknownDepth === 0) this.#current.addText(asText(text));
  }

  override entityReference(name: string): void {
    this.characters(`&${name};`);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  comment(): void {}
  processingInstruction(): void {}

  #note(parent: Branch, branches: Branches, name: NodeName): Branch | undefined {
    const branch = branches.get(name) ?? this.#add(parent, branches, name);
    branch?.note(name, parent.count);
    return branch;
  }

  #add(parent: Branch, branches: Branches, name: NodeName): Branch | undefined {
    this.#room -= Math.ceil(parent.lengthWith(name) / CHARACTERS_PER_PATH);
    if (this.#room < 0) {
      branches.omit(name);
      return undefined;
    }
    const branch = new Branch(parent, name);
    branches.add(branch);
    return branch;
  }
}
