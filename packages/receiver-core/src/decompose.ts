import { XmlError } from "./error.ts";
import {
  flatten,
  type Item,
  itemKind,
  stringValue,
  type XmlChild,
  type XmlElement,
  type XmlNode,
  type XmlText,
} from "./items.ts";
import type { Location } from "./location.ts";
import { NamespaceMap } from "./namespaces.ts";
import { ReceiverOption } from "./options.ts";
import type { Receiver } from "./receiver.ts";
import type { SourceText } from "./source-text.ts";
import { startTag } from "./tag.ts";

const { ALL_NAMESPACES, LOCAL_NAMESPACES, NO_NAMESPACES } = ReceiverOption;
const NAMESPACE_CHOICE = ALL_NAMESPACES | LOCAL_NAMESPACES | NO_NAMESPACES;

/** Sends `item` to `out` as events, and tells whether the last thing sent was an atomic value. */
export function decompose(
  out: Receiver,
  item: Item,
  location: Location | undefined,
  properties: number,
  afterAtomic: boolean,
): boolean {
  let wasAtomic = afterAtomic;
  for (const member of flatten(item)) {
    const kind = itemKind(member);
    if (kind === "function" || kind === "map") {
      throw new XmlError("XTDE0450", `a ${kind} cannot be XML content; append its result instead`, {
        location,
      });
    }
    if (kind === "atomic") {
      out.characters((wasAtomic ? " " : "") + stringValue(member), location, properties & ~NAMESPACE_CHOICE);
    } else {
      sendNode(out, member as XmlNode, location, properties);
    }
    wasAtomic = kind === "atomic";
  }
  return wasAtomic;
}

function sendNode(out: Receiver, node: XmlNode, location: Location | undefined, properties: number): void {
  if (node.kind === "attribute" || node.kind === "namespace") {
    throw new XmlError(
      "XTDE0410",
      `this ${node.kind} node has no open start tag to join; append it to an Outputter, before the element's content`,
      { location },
    );
  }
  if (node.kind === "document") out.startDocument();
  sendChildren(out, node.kind === "document" ? node.children : [node], location, properties);
  if (node.kind === "document") out.endDocument();
}

interface Level {
  readonly children: Iterator<XmlChild>;
  readonly element?: XmlElement;
  /** The bindings that were sent with `element`. */
  readonly namespaces: NamespaceMap;
}

/** Walks with a stack of its own, so that depth costs no call stack. */
function sendChildren(
  out: Receiver,
  children: readonly XmlChild[],
  location: Location | undefined,
  options: number,
): void {
  const choice = options & NAMESPACE_CHOICE;
  const properties = options & ~NAMESPACE_CHOICE;
  const levels: Level[] = [{ children: children.values(), namespaces: NamespaceMap.EMPTY }];
  while (levels.length > 0) {
    const parent = levels[levels.length - 1];
    const node: XmlChild | undefined = parent.children.next().value;
    if (node === undefined) {
      levels.pop();
      if (parent.element) out.endElement();
    } else if (node.kind === "element") {
      const { name, attributes, type } = node;
      const namespaces = chosenNamespaces(choice, node, parent);
      const tag = startTag(name, {
        attributes,
        namespaces,
        type,
        location: node.source ?? location,
        properties,
      });
      out.startElement(tag);
      levels.push({ children: node.children.values(), element: node, namespaces: tag.namespaces });
    } else if (node.kind === "text") {
      sendText(out, node, location, properties);
    } else if (node.kind === "comment") {
      out.comment(node.value, node.source ?? location, properties);
    } else {
      out.processingInstruction(node.target, node.data, node.source ?? location, properties);
    }
  }
}

/** Text that is as it was read goes in the pieces that it came in, since each has its own spelling. */
function sendText(
  out: Receiver,
  { value, sources }: XmlText,
  location: Location | undefined,
  properties: number,
): void {
  const flagsOf = (source: SourceText): number =>
    properties | (source.section ? ReceiverOption.USE_CDATA : 0);
  if (sources === undefined) out.characters(value, location, properties);
  else if (sources.map((source) => source.value).join("") !== value)
    out.characters(value, sources[0], flagsOf(sources[0]));
  else for (const source of sources) out.characters(source.value as string, source, flagsOf(source));
}

/** `startTag` adds the bindings that the names need. */
function chosenNamespaces(choice: number, element: XmlElement, parent: Level): NamespaceMap {
  if (choice === NO_NAMESPACES) return parent.namespaces;
  if (choice !== LOCAL_NAMESPACES) return element.namespaces;
  const inherited = parent.element?.namespaces ?? element.inherited ?? NamespaceMap.EMPTY;
  return parent.namespaces.declare(element.namespaces.declarationsSince(inherited));
}
