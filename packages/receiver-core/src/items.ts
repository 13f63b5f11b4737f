import { XmlError } from "./error.ts";
import type { Location } from "./location.ts";
import type { NodeName } from "./names.ts";
import type { NamespaceMap } from "./namespaces.ts";
import type { SourceText } from "./source-text.ts";
import type { Attribute, SchemaType } from "./tag.ts";

/** An atomic value with a stated type: `{ kind: "atomic", type: "xs:date", value: "2008-11-26" }`. */
export interface TypedValue {
  readonly kind: "atomic";
  readonly type: SchemaType;
  /** The lexical form. */
  readonly value: string;
}

/** A string is an `xs:string`, a number an `xs:double`, a bigint an `xs:integer`. */
export type AtomicValue = string | number | bigint | boolean | TypedValue;

/** A whole document. */
export interface XmlDocument {
  readonly kind: "document";
  readonly children: readonly XmlChild[];
}

/** An element with its content. */
export interface XmlElement {
  readonly kind: "element";
  readonly name: NodeName;
  readonly attributes: readonly Attribute[];
  /** All bindings in scope. */
  readonly namespaces: NamespaceMap;
  /** The bindings in scope on the parent that it had, if any; they tell which ones are its own. */
  readonly inherited?: NamespaceMap;
  readonly type: SchemaType;
  readonly children: readonly XmlChild[];
  /** Under `preserve`, how its tags were written. A changed copy keeps it, and so as much of that as still fits. */
  readonly source?: SourceText;
}

/** An attribute on its own. */
export interface XmlAttribute {
  readonly kind: "attribute";
  readonly name: NodeName;
  readonly value: string;
  readonly type?: SchemaType;
}

/** A namespace binding on its own. */
export interface XmlNamespace {
  readonly kind: "namespace";
  readonly prefix: string;
  readonly uri: string;
}

/** A text node. */
export interface XmlText {
  readonly kind: "text";
  readonly value: string;
  /** Under `preserve`, how its pieces were written. */
  readonly sources?: readonly SourceText[];
}

/** A comment. */
export interface XmlComment {
  readonly kind: "comment";
  readonly value: string;
  readonly source?: SourceText;
}

/** A processing instruction. */
export interface XmlProcessingInstruction {
  readonly kind: "processing-instruction";
  readonly target: string;
  readonly data: string;
  readonly source?: SourceText;
}

/** What an element or a document can hold. */
export type XmlChild = XmlElement | XmlText | XmlComment | XmlProcessingInstruction;

/** A node of any of the seven kinds. Nodes are plain immutable data, told apart by `kind`. */
export type XmlNode = XmlDocument | XmlChild | XmlAttribute | XmlNamespace;

/** An item that is not an array. Functions and maps can be passed along, but never become events. */
export type SingleItem =
  AtomicValue | XmlNode | ((...args: never[]) => unknown) | ReadonlyMap<unknown, unknown>;

/** What `append` takes. An array stands for its members. */
export type Item = SingleItem | readonly Item[];

/** The kind of an item: `"atomic"`, `"function"`, `"map"` or a node's own. */
export type ItemKind = "atomic" | "function" | "map" | XmlNode["kind"];

const KINDS = /^(atomic|document|element|attribute|namespace|text|comment|processing-instruction)$/;

/** Tells what an item is, and refuses a value that is no item. */
export function itemKind(item: SingleItem): ItemKind {
  if (typeof item === "function") return "function";
  if (item instanceof Map) return "map";
  if (["string", "number", "bigint", "boolean"].includes(typeof item)) return "atomic";
  const kind = (item as XmlNode | undefined)?.kind;
  if (kind !== undefined && KINDS.test(kind)) return kind;
  throw new XmlError(
    "XPTY0004",
    `${item == null ? item : `this ${typeof item}`} is not an item; append a string, number, bigint, boolean, ` +
      "typed value, node, or an array of them",
  );
}

/** The members of an item in order, with arrays flattened to any depth. */
export function* flatten(item: Item): Generator<SingleItem, void> {
  const open: Iterator<Item>[] = [[item].values()];
  while (open.length > 0) {
    const { done, value } = open[open.length - 1].next();
    if (done) open.pop();
    else if (Array.isArray(value)) open.push(value.values());
    else yield value as SingleItem;
  }
}

/** The string form of an item: for a node, its text. A function or a map has none. */
export function stringValue(item: SingleItem, location?: Location): string {
  const kind = itemKind(item);
  if (kind === "function" || kind === "map") {
    throw new XmlError("FOTY0014", `a ${kind} has no string value; append its result instead`, { location });
  }
  if (typeof item === "number") return numberToString(item);
  if (typeof item !== "object") return String(item);
  const node = item as XmlNode | TypedValue;
  if (node.kind === "document" || node.kind === "element") return descendantText(node);
  if (node.kind === "processing-instruction") return node.data;
  return node.kind === "namespace" ? node.uri : node.value;
}

function numberToString(value: number): string {
  if (Math.abs(value) === Number.POSITIVE_INFINITY) return value > 0 ? "INF" : "-INF";
  return String(value);
}

function descendantText(root: XmlDocument | XmlElement): string {
  let text = "";
  const pending = root.children.toReversed();
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    if (node.kind === "text") text += node.value;
    if (node.kind === "element") for (const child of node.children.toReversed()) pending.push(child);
  }
  return text;
}
