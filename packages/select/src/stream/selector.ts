import {
  asText,
  type Decliner,
  type Declining,
  type DocType,
  flatten,
  type Item,
  itemKind,
  type Location,
  type Needs,
  SequenceReceiver,
  type StartTag,
  stringValue,
  XmlError,
} from "@x/receiver-core";
import { type Deferred, type Kind, Node, plainName } from "../evaluate/node.ts";
import { declaredIds } from "../evaluate/node-functions.ts";
import { NODE_SIZE, sizeOfTag } from "./holdings.ts";
import { IMPLIED, type Listener } from "./listener.ts";
import { both, EVERYTHING } from "./needs.ts";
import type { Plan } from "./plan.ts";
import { Procession, placedAt, type Setting } from "./procession.ts";
import type { Projection } from "./projection.ts";
import { StateSet } from "./transition.ts";

const WALKED = /^(document|element|text|comment|processing-instruction)$/;

/** Makes nodes of events, as far as a path needs them, and tells a listener which ones match. */
export class Selector extends SequenceReceiver implements Declining {
  readonly #setting: Setting;
  #procession: Procession | undefined;
  /** The innermost open element, or else the document. */
  #parent: Node | undefined;
  /** The open elements inside that one, which have needed no node so far. Making none saves a fifth of a copy's time. */
  readonly #skimmed: StartTag[] = [];
  #text: Node | undefined;
  #innerDocuments = 0;
  #order = 0;
  #afterAtomic = false;
  readonly #projection: Projection | undefined;
  /** The outermost open element that the projection has whole. */
  #whole: Node | undefined;
  /** Once a source has been let decline, what it sends all the same is dropped, so that limits do not depend on that. */
  #drops = false;
  /** The open elements that have been dropped, until something comes inside them that is needed. */
  readonly #dropped: StartTag[] = [];

  /** @param projection Of the path and all that is read from its matches, if the listener has no use for the rest. */
  constructor(
    plan: Plan,
    listener: Listener,
    limit: number,
    projection: Projection | undefined,
    onBareName: Setting["onBareName"] = () => {},
  ) {
    super();
    this.#projection = projection;
    this.#setting = { plan, none: new StateSet(), listener, limit, onBareName };
  }

  /** Whether an event would go straight to the listener's `content`. */
  get isPassingThrough(): boolean {
    return this.#parent !== undefined && !this.#wantsLeaves();
  }

  override open(): void {
    this.#procession = this.#parent = this.#text = this.#whole = undefined;
    this.#innerDocuments = this.#skimmed.length = this.#dropped.length = 0;
  }

  override startDocument(properties = 0): void {
    if (this.#parent?.properties === IMPLIED) this.#end();
    if (this.#parent === undefined) {
      this.#begin(properties);
      return;
    }
    this.#innerDocuments++;
    this.#other((out) => out.startDocument(properties));
  }

  override endDocument(): void {
    if (this.#innerDocuments === 0) {
      if (this.#parent?.kind === "document") this.#end();
      return;
    }
    this.#innerDocuments--;
    this.#other((out) => out.endDocument());
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#other((out) => out.docType(docType, location, properties));
    if (docType.internalSubset)
      (this.#procession as Procession).run.idAttributes = declaredIds(docType.internalSubset);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#other((out) => out.setUnparsedEntity(name, systemId, publicId));
  }

  startElement(tag: StartTag): void {
    const { listener } = this.#setting;
    if (listener.skims && !this.#wantsLeaves() && this.#procession?.maySkim(tag.name.localName)) {
      this.#skimmed.push(tag);
      try {
        listener.content?.startElement(tag);
      } catch (error) {
        throw placedAt(error, tag.location);
      }
      return;
    }
    if (this.#isProjecting() && !this.#getNeeds()?.element?.(tag.name)) this.#dropped.push(tag);
    else this.#pushElement(tag);
  }

  #pushElement(tag: StartTag): void {
    const node = this.#addElement(tag);
    const procession = this.#procession as Procession;
    procession.holdings.admit(node);
    if (procession.isWaiting || node.keepsAll) procession.holdings.charge(node, sizeOfTag(tag));
    procession.push(node);
  }

  endElement(): void {
    if (this.#dropped.length > 0) {
      this.#dropped.pop();
      return;
    }
    const skimmed = this.#skimmed.pop();
    if (skimmed !== undefined) {
      try {
        this.#setting.listener.content?.endElement();
      } catch (error) {
        throw placedAt(error, skimmed.location);
      }
      return;
    }
    if (this.#parent?.kind !== "element")
      throw new XmlError("XML_BAD_CALL", "endElement has no start to match");
    this.#end();
  }

  characters(text: string, location?: Location, properties = 0): void {
    this.#afterAtomic = false;
    if (this.#isProjecting()) return;
    const parent = this.#parent ?? this.#begin(IMPLIED);
    if (!(this.#procession as Procession).wantsText && !parent.keepsAll && this.#text === undefined) {
      this.#setting.listener.content?.characters(text, location, properties);
    } else if (this.#text !== undefined) {
      this.#extendText(asText(text), location, (out) => out.characters(text, location, properties));
    } else if (text !== "") {
      const node = this.#beginText(location);
      node.properties = properties;
      this.#grow(node, asText(text));
    }
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#isProjecting()) return;
    if (!this.#wantsLeaves()) this.#setting.listener.content?.entityReference(name, location);
    else this.#extendText("", location, (out) => out.entityReference(name, location)).unexpanded ??= name;
  }

  comment(text: string, location?: Location, properties = 0): void {
    if (this.#isProjecting()) return;
    if (!this.#wantsLeaves()) this.#setting.listener.content?.comment(text, location, properties);
    else this.#leaf(this.#add("comment", location), text, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties = 0): void {
    if (this.#isProjecting()) return;
    if (!this.#wantsLeaves()) {
      this.#setting.listener.content?.processingInstruction(target, data, location, properties);
      return;
    }
    const node = this.#add("processing-instruction", location);
    node.name = plainName(target);
    this.#leaf(node, data, properties);
  }

  /** Nodes are taken apart, to be searched like the rest. An atomic value is text to a path, and goes on whole. */
  override append(item: Item, location?: Location, properties?: number): void {
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      const send: Deferred = (out) => out.append(member, location, properties);
      if (WALKED.test(kind)) {
        this.decompose(member, location, properties);
      } else if (kind === "atomic" && this.#wantsLeaves()) {
        this.#extendText((this.#afterAtomic && this.#text ? " " : "") + stringValue(member), location, send);
      } else {
        this.#other(send);
      }
      this.#afterAtomic = kind === "atomic";
    }
  }

  override close(): void {
    if (this.#parent?.kind === "document") this.#end();
  }

  /** What could already have been decided goes out before the failure. */
  override abort(reason: unknown): void {
    try {
      if (reason instanceof XmlError) this.#procession?.advance();
    } catch {
      // The failure that led here is the one to report.
    }
    this.open();
  }

  getDecliner(): Decliner | undefined {
    this.#drops = this.#projection !== undefined;
    return this.#setting.listener.getNeeds && (() => this.#getNeeds());
  }

  /** Whether it is the projection that says what is needed at present. */
  #isProjecting(): boolean {
    return (
      this.#drops && this.#whole === undefined && this.#procession !== undefined && !this.#procession.needs
    );
  }

  #getNeeds(): Needs | undefined {
    const ahead = this.#procession?.needs;
    if (ahead === undefined && this.#whole !== undefined) return undefined;
    const own = ahead ?? this.#projection?.needs;
    // What comes in place of events must not overtake a text that has yet to end.
    if (this.#text !== undefined) return EVERYTHING;
    // An element that is waiting may do so until it ends, and asking in between would be in vain.
    if (own === undefined || own === EVERYTHING) return this.#parent?.isHeard ? EVERYTHING : undefined;
    const heard = this.#setting.listener.getNeeds?.();
    return heard && both(heard, own);
  }

  #wantsLeaves(): boolean {
    const parent = this.#parent ?? this.#begin(IMPLIED);
    return (this.#procession as Procession).wantsLeaves || parent.keepsAll || this.#text !== undefined;
  }

  #begin(properties: number): Node {
    const node = new Node("document", undefined, 0);
    node.properties = properties;
    node.isComplete = false;
    this.#order = 0;
    this.#parent = node;
    this.#procession = new Procession(node, this.#setting);
    this.#procession.holdings.admit(node);
    this.#procession.push(node);
    return node;
  }

  #end(): void {
    if (this.#text !== undefined) this.#endText(this.#text);
    const node = this.#parent as Node;
    node.isComplete = true;
    this.#parent = node.parent;
    if (node === this.#whole) this.#whole = undefined;
    (this.#procession as Procession).push(node);
  }

  #addElement(tag: StartTag): Node {
    const node = this.#add("element", tag.location);
    node.tag = tag;
    node.name = tag.name;
    if (this.#projection?.enter(tag.name.localName)) this.#whole ??= node;
    node.isComplete = false;
    this.#parent = node;
    return node;
  }

  #add(kind: Kind, location: Location | undefined): Node {
    if (this.#dropped.length > 0) for (const tag of this.#dropped.splice(0)) this.#pushElement(tag);
    if (this.#skimmed.length > 0)
      for (const tag of this.#skimmed.splice(0)) this.#procession?.catchUp(this.#addElement(tag));
    if (this.#text !== undefined) this.#endText(this.#text);
    const node = new Node(kind, this.#parent ?? this.#begin(IMPLIED), ++this.#order);
    node.location = location;
    node.link();
    return node;
  }

  #leaf(node: Node, value: string, properties: number): void {
    const procession = this.#procession as Procession;
    node.value = asText(value);
    node.properties = properties;
    procession.holdings.charge(node, NODE_SIZE + node.value.length);
    procession.push(node);
  }

  #other(send: Deferred): void {
    const node = this.#add("other", undefined);
    node.events = [send];
    this.#leaf(node, "", 0);
  }

  #beginText(location: Location | undefined): Node {
    const node = this.#add("text", location);
    node.isComplete = false;
    this.#text = node;
    return node;
  }

  /** Adds a piece that must be sent again as it came. */
  #extendText(text: string, location: Location | undefined, send: Deferred): Node {
    const node = this.#text ?? this.#beginText(location);
    const { value, location: start, properties } = node;
    node.events ??= value === "" ? [] : [(out) => out.characters(value, start, properties)];
    node.events.push(send);
    this.#grow(node, text);
    return node;
  }

  #grow(node: Node, text: string): void {
    const procession = this.#procession as Procession;
    node.value += text;
    procession.holdings.charge(node, NODE_SIZE + text.length);
    procession.checkSize(node);
  }

  #endText(node: Node): void {
    this.#text = undefined;
    node.isComplete = true;
    (this.#procession as Procession).push(node);
  }
}
