import {
  attribute,
  expandedName,
  type Item,
  NamespaceMap,
  type NodeName,
  nodeName,
  ReceiverOption,
  startTag,
} from "@x/receiver-core";
import fc, { type Arbitrary } from "fast-check";
import type { RecordedEvent } from "./events.ts";

/** Events that depend on the bindings in scope around them. */
type Content = (scope: NamespaceMap) => RecordedEvent[];

const PIECES = [
  "a",
  "b",
  "secret",
  "007",
  " ",
  "\n",
  "\t",
  "\r",
  "<",
  "&",
  "]]",
  ">",
  '"',
  "'",
  "é",
  "中",
  "🌲",
];
const NAMES = [
  ...["a", "b", "item", "id", "é", "constructor"].map((name) => nodeName(name)),
  nodeName("a", "urn:one"),
  nodeName("p:a", "urn:one"),
  nodeName("p:b", "urn:two"),
  nodeName("q:id", "urn:two"),
];

function strings(pieces: readonly string[], minLength = 0): Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 6 }).map((parts) => parts.join(""));
}

function fixed(event: RecordedEvent): Content {
  return () => [event];
}

function texts(): Arbitrary<Content> {
  const { NONE, USE_CDATA } = ReceiverOption;
  return fc.oneof(
    strings(PIECES, 1).map((text) => fixed(["characters", text, undefined, NONE])),
    strings([" ", "\n", "\t"], 1).map((text) => fixed(["characters", text, undefined, NONE])),
    strings(withoutReturn(), 1).map((text) => fixed(["characters", text, undefined, USE_CDATA])),
  );
}

/** Nothing can stand for a CR in a comment, an instruction or a CDATA section. */
function withoutReturn(): string[] {
  return PIECES.filter((piece) => piece !== "\r");
}

function miscellany(): Arbitrary<Content> {
  return fc.oneof(
    strings(withoutReturn()).map((text) => fixed(["comment", text])),
    strings(withoutReturn()).map((data) => fixed(["processingInstruction", "target", data.trimStart()])),
  );
}

function elements(leaves: Arbitrary<Content>, depth: number): Arbitrary<Content> {
  const attributes = fc.uniqueArray(
    fc.oneof(
      { weight: 6, arbitrary: fc.tuple(fc.constantFrom(...NAMES), strings(PIECES)) },
      {
        weight: 1,
        arbitrary: fc.tuple(fc.constant(nodeName("xml:space")), fc.constantFrom("preserve", "default")),
      },
    ) as Arbitrary<[NodeName, string]>,
    { maxLength: 3, selector: ([name]) => expandedName(name) },
  );
  const child = depth === 0 ? leaves : fc.oneof(leaves, elements(leaves, depth - 1));
  return fc
    .tuple(fc.constantFrom(...NAMES), attributes, fc.array(child, { maxLength: 4 }))
    .map(([name, pairs, children]) => (namespaces) => {
      const tag = startTag(name, { namespaces, attributes: pairs.map((pair) => attribute(...pair)) });
      return [
        ["startElement", tag],
        ...children.flatMap((content) => content(tag.namespaces)),
        ["endElement"],
      ];
    });
}

function items(): Arbitrary<Item> {
  const text = strings(PIECES, 1).map((value) => ({ kind: "text", value }) as const);
  const comment = fc.constant({ kind: "comment", value: "note" } as const);
  const element = fc
    .tuple(fc.constantFrom(...NAMES), fc.array(fc.oneof(text, comment), { maxLength: 2 }))
    .map(([name, children]) => {
      const { attributes, namespaces, type } = startTag(name);
      return { kind: "element", name, attributes, namespaces, type, children } as const;
    });
  const single: Arbitrary<Item> = fc.oneof(
    strings(PIECES),
    fc.integer(),
    fc.bigInt(-9n, 9n),
    fc.boolean(),
    fc.constant({ kind: "atomic", type: "xs:date", value: "2008-11-26" } as const),
    text,
    comment,
    element,
    element.map((root) => ({ kind: "document", children: [root] }) as const),
  );
  return fc.oneof(single, fc.array(single, { maxLength: 3 }));
}

function atTopLevel(contents: readonly Content[]): RecordedEvent[] {
  return contents.flatMap((content) => content(NamespaceMap.EMPTY));
}

/** Generates the events of well-formed documents, from `startDocument` to `endDocument`. */
export function documents(): Arbitrary<RecordedEvent[]> {
  const around = fc.array(miscellany(), { maxLength: 2 });
  return fc
    .tuple(around, elements(fc.oneof(texts(), texts(), miscellany()), 3), around)
    .map(([before, root, after]) => [
      ["startDocument"],
      ...atTopLevel([...before, root, ...after]),
      ["endDocument"],
    ]);
}

/** Generates sequences: any number of documents, other nodes, and appended values, nodes and arrays. */
export function sequences(): Arbitrary<RecordedEvent[]> {
  const appended = items().map((item) => fixed(["append", item]));
  const leaves = fc.oneof(texts(), miscellany(), appended);
  const document = documents().map(
    (events): Content =>
      () =>
        events,
  );
  return fc.array(fc.oneof(leaves, elements(leaves, 2), document), { maxLength: 4 }).map(atTopLevel);
}
