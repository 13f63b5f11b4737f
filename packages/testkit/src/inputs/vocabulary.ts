import {
  type Attribute,
  attribute,
  expandedName,
  isNCName,
  type NodeName,
  nodeName,
  qualifiedName,
  startTag,
  XmlError,
} from "@x/receiver-core";
import { isLegalText } from "../content.ts";
import type { RecordedEvent } from "../events.ts";

/** The names and words that a filter may act on. */
export interface Vocabulary {
  /** For elements and attributes. */
  readonly names: readonly NodeName[];
  /** For text and attribute values. */
  readonly words: readonly string[];
}

/** How many names, and how many words, are taken from a place that could have any number. */
export const MAX_TERMS = 60;

/** The author's own names and words, once they are known to be legal. */
export function givenVocabulary(names: readonly (NodeName | string)[], words: readonly string[]): Vocabulary {
  const parsed = names.map((name) => (typeof name === "string" ? nodeName(name) : name));
  const badName = parsed.find((name) => !isUsableName(name));
  if (badName) {
    const message = `"${qualifiedName(badName)}" in \`names\` is no legal name; give one with a prefix as nodeName(name, uri)`;
    throw new XmlError("XML_BAD_OPTION", message);
  }
  const badWord = words.findIndex((word) => typeof word !== "string" || !isUsableWord(word));
  if (badWord < 0) return { names: parsed, words };
  throw new XmlError(
    "XML_BAD_OPTION",
    `\`words[${badWord}]\` must be a string that XML can hold, and not empty`,
  );
}

export function isUsableName({ prefix, uri, localName }: NodeName): boolean {
  if (!isNCName(localName) || (prefix || localName) === "xmlns") return false;
  return prefix === "" || (isNCName(prefix) && uri !== "");
}

export function isUsableWord(word: string): boolean {
  return word !== "" && isLegalText(word);
}

/** All the terms, each once, and at most `limit` of each kind. */
export function merge(vocabularies: readonly Vocabulary[], limit: number = Infinity): Vocabulary {
  const names = vocabularies.flatMap(({ names }) => names);
  return {
    names: [...new Map(names.map((name) => [expandedName(name), name])).values()].slice(0, limit),
    words: [...new Set(vocabularies.flatMap(({ words }) => words))].slice(0, limit),
  };
}

/** The names and values in a stream. */
export function vocabularyOf(events: readonly RecordedEvent[]): Vocabulary {
  const tags = events.flatMap((event) => (event[0] === "startElement" ? [event[1]] : []));
  const attributes = tags.flatMap((tag) => tag.attributes);
  const texts = events.flatMap((event) => (event[0] === "characters" ? [event[1].trim()] : []));
  return {
    // Without their codes, which belong to the sample's pool.
    names: [...tags, ...attributes]
      .map(({ name }) => nodeName(qualifiedName(name), name.uri))
      .filter(isUsableName),
    words: [...texts, ...attributes.map(({ value }) => value)].filter(
      (word) => word.length <= 80 && isUsableWord(word),
    ),
  };
}

/** Small documents that use every term, so that none is left to chance. */
export function documentsWith({ names, words }: Vocabulary): RecordedEvent[][] {
  const text = (value: string): RecordedEvent[] => [["characters", value]];
  const named = names.flatMap((name) => {
    const attributes = [attribute(name, "1")];
    const nested = element(name, attributes, text("one"), element(name, []), text("two"));
    return [element(name, [], text("one")), element("a", attributes, nested, text("three"))];
  });
  const worded = words.map((word) =>
    element("a", [attribute("id", word)], text(`one ${word} two ${word}`), element("b", [], text(word))),
  );
  return [...named, ...worded].map((root) => [["startDocument"], ...root, ["endDocument"]]);
}

function element(
  name: NodeName | string,
  attributes: Attribute[],
  ...content: RecordedEvent[][]
): RecordedEvent[] {
  return [["startElement", startTag(name, { attributes })], ...content.flat(), ["endElement"]];
}
