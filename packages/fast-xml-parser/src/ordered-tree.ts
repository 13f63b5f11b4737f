import {
  attribute,
  NamespaceMap,
  type Receiver,
  ReceiverOption,
  type StartTag,
  startTag,
  XmlError,
} from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";
import { decodeRest } from "./references.ts";

/** The options that the tree was parsed with, as far as they name its keys and decide which references it still holds. */
export type OrderedTreeOptions = Pick<
  X2jOptions,
  | "attributeNamePrefix"
  | "textNodeName"
  | "cdataPropName"
  | "commentPropName"
  | "processEntities"
  | "htmlEntities"
  | "entityDecoder"
>;

type OrderedNode = Readonly<Record<string, unknown>>;

const ATTRIBUTES = ":@";
const DRAIN_EVERY = 512;

/**
 * Sends a `preserveOrder` tree to `receiver` as a document. The references that fast-xml-parser left in
 * it are decoded. It opens the receiver, and closes or aborts it.
 */
export async function sendOrderedTree(
  tree: readonly unknown[],
  receiver: Receiver,
  options: OrderedTreeOptions = {},
): Promise<void> {
  try {
    receiver.open();
    receiver.startDocument();
    await sendNodes(tree, receiver, options);
    receiver.endDocument();
  } catch (error) {
    receiver.abort(error);
    throw error;
  }
  receiver.close();
  await receiver.drain();
}

async function sendNodes(tree: unknown, out: Receiver, options: OrderedTreeOptions): Promise<void> {
  const { attributeNamePrefix = "@_", textNodeName = "#text" } = options;
  const textOf = (children: unknown): string =>
    listOf(children)
      .map((child) => child[textNodeName] ?? "")
      .join("");
  const open = [{ nodes: listOf(tree).values(), scope: NamespaceMap.EMPTY }];
  for (let step = 1; open.length > 0; step++) {
    if (step % DRAIN_EVERY === 0) await out.drain();
    const { nodes, scope } = open[open.length - 1];
    const node = nodes.next().value;
    if (node === undefined) {
      open.pop();
      if (open.length > 0) out.endElement();
      continue;
    }
    const [key, ...more] = Object.keys(node).filter((name) => name !== ATTRIBUTES);
    if (key === undefined || more.length > 0) throw notOrdered();
    const attributes = Object.entries(node[ATTRIBUTES] ?? {}).map(([name, value]): [string, string] => [
      name.startsWith(attributeNamePrefix) ? name.slice(attributeNamePrefix.length) : name,
      String(value),
    ]);
    if (key === textNodeName) {
      out.characters(decodeRest(String(node[key]), node, options));
    } else if (key === options.cdataPropName) {
      out.characters(textOf(node[key]), undefined, ReceiverOption.USE_CDATA);
    } else if (key === options.commentPropName) {
      out.comment(textOf(node[key]));
    } else if (key.startsWith("?")) {
      const data = attributes
        .map(([name, value]) => `${name}="${value.replaceAll('"', "&quot;")}"`)
        .join(" ");
      if (key !== "?xml") out.processingInstruction(key.slice(1), data);
    } else {
      const decoded = attributes.map(([name, value]): [string, string] => [
        name,
        decodeRest(value, node, options),
      ]);
      const tag = tagOf(key, decoded, scope);
      out.startElement(tag);
      open.push({ nodes: listOf(node[key]).values(), scope: tag.namespaces });
    }
  }
}

function tagOf(name: string, pairs: readonly [string, string][], outer: NamespaceMap): StartTag {
  const declares = ([key]: [string, string]): boolean => /^xmlns(:|$)/.test(key);
  const namespaces = outer.declare(
    pairs.filter(declares).map(([key, uri]) => ({ prefix: key.slice("xmlns:".length), uri })),
  );
  const attributes = pairs
    .filter((pair) => !declares(pair))
    .map(([key, value]) => attribute(namespaces.attributeName(key), value));
  return startTag(name, { attributes, namespaces });
}

function listOf(children: unknown): readonly OrderedNode[] {
  if (Array.isArray(children) && children.every((child) => typeof child === "object" && child !== null))
    return children;
  throw notOrdered();
}

function notOrdered(): XmlError {
  return new XmlError("XML_BAD_CALL", "this is not an ordered tree; parse it with preserveOrder: true");
}
