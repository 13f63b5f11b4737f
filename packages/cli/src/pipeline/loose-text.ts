import {
  type Attribute,
  asText,
  flatten,
  type Item,
  qualifiedName,
  type Receiver,
  type StartTag,
  type XmlChild,
  type XmlNode,
} from "@x/receiver-core";

const PI_DATA = "the data of a processing instruction";

/**
 * The events of `next` that carry text, for a sender in plain JavaScript. A number or a boolean goes on as its value,
 * and anything else that is no string is refused.
 * @param refuse Throws the error that is fit to report.
 */
export function textEvents(next: Receiver, refuse: (error: unknown) => never): Partial<Receiver> {
  const checked = <Value>(
    convert: (value: Value, what: string) => Value,
    value: Value,
    what = "text",
  ): Value => {
    try {
      return convert(value, what);
    } catch (error) {
      return refuse(error);
    }
  };
  return {
    startElement: (tag) => next.startElement(checked(withTextValues, tag)),
    characters: (text, location, properties) => next.characters(checked(asText, text), location, properties),
    comment: (text, location, properties) =>
      next.comment(checked(asText, text, "a comment"), location, properties),
    processingInstruction: (target, data, location, properties) =>
      next.processingInstruction(target, checked(asText, data, PI_DATA), location, properties),
    append: (item, location, properties) => next.append(checked(withText, item), location, properties),
  };
}

function hasTextValue({ value }: Pick<Attribute, "value">): boolean {
  return typeof value === "string";
}

function withTextValue<Named extends Pick<Attribute, "name" | "value">>(attribute: Named): Named {
  return { ...attribute, value: asText(attribute.value, `the value of ${qualifiedName(attribute.name)}`) };
}

function withTextValues<Tag extends Pick<StartTag, "attributes">>(tag: Tag): Tag {
  return tag.attributes.every(hasTextValue) ? tag : { ...tag, attributes: tag.attributes.map(withTextValue) };
}

/** A node with its own text put right, but not that of its children; the same object if it was right. */
function withOwnText(node: XmlNode): XmlNode {
  switch (node?.kind) {
    case "element":
      return withTextValues(node);
    case "attribute":
      return hasTextValue(node) ? node : withTextValue(node);
    case "text":
    case "comment":
      return hasTextValue(node)
        ? node
        : { ...node, value: asText(node.value, `a ${node.kind} node's value`) };
    case "processing-instruction":
      return typeof node.data === "string" ? node : { ...node, data: asText(node.data, PI_DATA) };
    default:
      return node;
  }
}

/** An item with text in all of its nodes. Both walks keep a list of their own, so that depth costs no call stack. */
function withText(item: Item): Item {
  const members = [...flatten(item)] as XmlNode[];
  if (!hasLooseText(members)) return item;
  const lists = [members];
  for (const list of lists) {
    list.forEach((node, i) => {
      list[i] = withOwnText(node);
      if (node?.kind !== "element" && node?.kind !== "document") return;
      const children: XmlChild[] = [...node.children];
      list[i] = { ...list[i], children } as XmlNode;
      lists.push(children);
    });
  }
  return Array.isArray(item) ? members : members[0];
}

function hasLooseText(nodes: readonly XmlNode[]): boolean {
  const lists = [nodes];
  for (const list of lists) {
    for (const node of list) {
      if (withOwnText(node) !== node) return true;
      if (node?.kind === "element" || node?.kind === "document") lists.push(node.children);
    }
  }
  return false;
}
