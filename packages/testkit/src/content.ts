import {
  expandedName,
  fixNamespaces,
  flatten,
  type Item,
  isNCName,
  itemKind,
  qualifiedName,
  type SingleItem,
  type StartTag,
  type TypedValue,
  type XmlNode,
} from "@x/receiver-core";
import type { RecordedEvent } from "./events.ts";

// [2] Char. Half a pair is let through where the other half may follow in the next call.
const ILLEGAL = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const ILLEGAL_IN_PIECE = /[^\t\n\r\x20-\uFFFD]/;

/** Whether XML can hold `text`. */
export function isLegalText(text: string): boolean {
  return !ILLEGAL.test(text);
}

/** What keeps a tag, a comment or an instruction from being written as markup. */
export function markupProblem(event: RecordedEvent): string | undefined {
  switch (event[0]) {
    case "startElement":
      return tagProblem(event[1]);
    case "comment":
      return /--|-$/.test(event[1]) ? 'a comment holds "--" or ends in "-"' : undefined;
    case "processingInstruction":
      return isNCName(event[1]) && !/\?>/.test(event[2])
        ? undefined
        : "a processing instruction is ill-formed";
    default:
      return undefined;
  }
}

function tagProblem(tag: StartTag): string | undefined {
  const attributeNames = tag.attributes.map(({ name }) => name);
  const illegal = [tag.name, ...attributeNames].find(
    ({ prefix, uri, localName }) =>
      !isNCName(localName) || (prefix !== "" && (!isNCName(prefix) || uri === "")),
  );
  if (illegal) return `"${qualifiedName(illegal)}" is not a legal name`;
  const element = `<${qualifiedName(tag.name)}>`;
  if (new Set(attributeNames.map(expandedName)).size < attributeNames.length)
    return `${element} repeats an attribute`;
  return fixNamespaces(tag) === tag ? undefined : `${element} has a name that its namespaces do not bind`;
}

/** A value in the event that is no text, or holds a character that XML forbids. */
export function valueProblem(event: RecordedEvent): string | undefined {
  switch (event[0]) {
    case "startElement":
      return tagValueProblem(event[1]);
    case "characters":
      return textProblem("text", event[1], ILLEGAL_IN_PIECE);
    case "comment":
      return textProblem("a comment", event[1]);
    case "processingInstruction":
      return (
        textProblem("an instruction's target", event[1]) ?? textProblem("an instruction's data", event[2])
      );
    case "entityReference":
    case "setUnparsedEntity":
      return textProblem("an entity's name", event[1]);
    case "docType":
      return textProblem("a DOCTYPE's name", event[1].name);
    case "append":
      return itemProblem(event[1]);
    default:
      return undefined;
  }
}

function textProblem(what: string, value: unknown, illegal = ILLEGAL): string | undefined {
  if (["number", "bigint", "boolean"].includes(typeof value)) return undefined;
  if (typeof value !== "string")
    return `${what} is ${value == null ? value : `of type ${typeof value}`}, not a string`;
  const code = illegal.exec(value)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  return code && `${what} holds U+${code}, which XML forbids`;
}

function tagValueProblem(tag: Pick<StartTag, "name" | "attributes">): string | undefined {
  for (const { localName, uri } of [tag.name, ...tag.attributes.map(({ name }) => name)]) {
    const problem = textProblem("a local name", localName) ?? textProblem("a namespace URI", uri);
    if (problem) return problem;
  }
  return tag.attributes
    .map(({ name, value }) =>
      textProblem(`the attribute ${qualifiedName(name)} of <${qualifiedName(tag.name)}>`, value),
    )
    .find(Boolean);
}

function itemProblem(item: Item): string | undefined {
  const items: SingleItem[] = [...flatten(item)];
  for (const member of items) {
    const problem = singleItemProblem(member);
    if (problem) return problem;
    for (const child of Object(member).children ?? []) items.push(child);
  }
  return undefined;
}

function singleItemProblem(item: SingleItem): string | undefined {
  try {
    itemKind(item);
  } catch (error) {
    return (error as Error).message;
  }
  if (typeof item === "string") return textProblem("an appended string", item);
  const node = item as XmlNode | TypedValue;
  if (node.kind === "element") return tagValueProblem(node);
  if (node.kind === "processing-instruction") return textProblem("an instruction's data", node.data);
  return "value" in Object(node)
    ? textProblem(`an appended ${node.kind} item`, Object(node).value)
    : undefined;
}
