import type { Needs, Receiver } from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";

/** Is told of a stream's nodes in order, each once it is known whether it matches. */
export interface Listener {
  /** Where content goes at present, when there is no need to make nodes of it. */
  readonly content: Receiver | undefined;
  /** Whether all content must come as nodes, even where the path has no use for it. */
  readonly wantsLeaves?: boolean | undefined;
  /** Whether elements that cannot match may go straight to `content` too, as they may inside a match. */
  readonly skims?: boolean | undefined;
  /** What it needs at present besides the nodes that match. Without this, that is everything. */
  getNeeds?(): Needs | undefined;
  /** What to blame if `enter` has had to wait for too much. */
  readonly step?: string;
  /** If it leaves the run blocked, it must have had no effect, and the node comes again. */
  enter(node: Node, run: Run): void;
  /** The end of a document or element. */
  leave(node: Node): void;
}

/** The `properties` of the document that nodes outside any are taken to be in. */
export const IMPLIED = -1;

/** Sends a node without its children and its end. */
export function sendStart(node: Node, out: Receiver): void {
  const { kind, value, location, properties } = node;
  if (node.tag !== undefined) out.startElement(node.tag);
  else if (node.events !== undefined) for (const send of node.events) send(out);
  else if (kind === "text") out.characters(value, location, properties);
  else if (kind === "comment") out.comment(value, location, properties);
  else if (kind === "processing-instruction")
    out.processingInstruction(node.name.localName, value, location, properties);
  else if (properties !== IMPLIED) out.startDocument(properties);
}

export function sendEnd(node: Node, out: Receiver): void {
  if (node.tag !== undefined) out.endElement();
  else if (node.properties !== IMPLIED) out.endDocument();
}

export function isContainer({ kind }: Node): boolean {
  return kind === "element" || kind === "document";
}

const NONE: readonly Node[] = [];

/** The namespaces and attributes of an element that match. */
export function matchedParts({ namespaces, attributes, missing }: Node): readonly Node[] {
  if (namespaces === undefined && attributes === undefined && missing === undefined) return NONE;
  return [...(namespaces ?? NONE), ...(attributes ?? NONE), ...(missing ?? NONE)].filter(
    (part) => part.isMatch,
  );
}
