import {
  asText,
  flatten,
  type Item,
  itemKind,
  NamespaceMap,
  qualifiedName,
  type Receiver,
  type SingleItem,
  type StartTag,
  startTag,
  type XmlChild,
  type XmlDocument,
  type XmlElement,
  type XmlNode,
} from "@x/receiver-core";
import { Origins, sendLeaf, sendOriginal } from "./origins.ts";
import { isUnbound, placed, withBindings } from "./placement.ts";
import type { BuiltRecord } from "./record-builder.ts";

type Step = (out: Receiver) => void;

const endElement: Step = (out) => out.endElement();

/**
 * The events that take a record's place. What is still the record's own goes as the very events that it came as.
 * They are all worked out first, so that a bad result is refused before any of it is sent.
 */
export class Replacement {
  readonly #record: BuiltRecord;
  readonly #steps: Step[] = [];
  #known: Origins | undefined;

  constructor(record: BuiltRecord, result: unknown) {
    this.#record = record;
    for (const member of flatten(result as Item)) {
      if (member === undefined)
        throw new Error("it returned undefined; return the node to keep it, or null to drop it");
      if (member !== null) this.#addItem(member);
    }
  }

  send(out: Receiver): void {
    for (const step of this.#steps) step(out);
  }

  #addItem(item: SingleItem): void {
    const { item: old, isAppended, location, properties } = this.#record;
    const kind = itemKind(item);
    if (item === old && isAppended) this.#steps.push((out) => out.append(item, location, properties));
    else if (kind === "document") this.#addDocument(item as XmlDocument);
    else if (item === old) this.#addOriginal(item as XmlChild, 0);
    else if (["element", "comment", "processing-instruction"].includes(kind)) this.#addTree(item as XmlChild);
    else if (kind === "function" || kind === "map")
      throw new Error(`it returned a ${kind}, which is not XML`);
    else this.#steps.push((out) => out.append(item, location));
  }

  #addDocument({ children }: XmlDocument): void {
    const { item, isAppended, properties, declarations, nodesBeforeDeclarations } = this.#record;
    const wasDocument = (item as XmlNode).kind === "document" && !isAppended;
    this.#steps.push((out) => out.startDocument(wasDocument ? properties : undefined));
    let due = declarations;
    for (const node of children) {
      if (node?.kind === "element" || (this.#origins.indexOf(node) ?? -1) >= nodesBeforeDeclarations) {
        for (const declare of due) this.#steps.push(declare);
        due = [];
      }
      this.#addTree(node);
    }
    this.#steps.push((out) => out.endDocument());
  }

  #addTree(top: XmlChild): void {
    const { item, location } = this.#record;
    const old = (item as XmlNode).kind === "document" ? (item as XmlDocument).children : [item as XmlNode];
    // A new element at the top reads its name as the one that it replaces would.
    const scopes = [old.find((node) => node.kind === "element")?.namespaces ?? NamespaceMap.EMPTY];
    const lists = [[top].values() as Iterator<XmlChild>];
    while (lists.length > 0) {
      const { done, value: node } = lists[lists.length - 1].next();
      const index = done ? undefined : this.#origins.indexOf(node);
      if (done) {
        lists.pop();
        scopes.pop();
        if (lists.length > 0) this.#steps.push(endElement);
      } else if (index !== undefined) {
        this.#addOriginal(node, index);
      } else if (node?.kind === "element") {
        const scope = scopes[scopes.length - 1];
        const element = placed(node, scope);
        const tag = this.#tagOf(element);
        this.#steps.push((out) => out.startElement(tag));
        scopes.push(tag.namespaces === scope ? scope : merged(scope, tag.namespaces));
        lists.push(element.children.values());
      } else {
        const text = textOf(node);
        this.#steps.push((out) => sendLeaf(node, { text, location, properties: undefined }, out));
      }
    }
  }

  #addOriginal(top: XmlChild, first: number): void {
    this.#steps.push((out) => sendOriginal(this.#record, top, first, out));
  }

  #tagOf(element: XmlElement): StartTag {
    const { name, namespaces, type, attributes: given } = withBindings(element);
    const unbound = [name, ...given.map((it) => it.name)].find(isUnbound);
    if (unbound)
      throw new Error(
        `the prefix of "${qualifiedName(unbound)}" is not declared; write the name as Q{uri}local`,
      );
    const attributes = given.map((it) =>
      typeof it.value === "string" ? it : { ...it, value: asText(it.value, "an attribute value") },
    );
    const fresh = startTag(name, { attributes, namespaces, type, location: this.#record.location });
    const old = this.#origins.tagBehind(element);
    return old ? this.#origins.updated(old, fresh) : fresh;
  }

  /** Made only for a record that has changed. */
  get #origins(): Origins {
    this.#known ??= new Origins(this.#record);
    return this.#known;
  }
}

/** An element from elsewhere lacks the prefixes around it, which new children may still use. */
function merged(outer: NamespaceMap, own: NamespaceMap): NamespaceMap {
  return outer.declare([{ prefix: "", uri: "" }, ...own]);
}

function textOf(node: XmlChild): string {
  if (node?.kind === "text" || node?.kind === "comment")
    return asText(node.value, `a ${node.kind} node's value`);
  if (node?.kind === "processing-instruction") return asText(node.data, "an instruction's data");
  throw new Error("a child that it returned is no element, text, comment or instruction; use withContent()");
}
