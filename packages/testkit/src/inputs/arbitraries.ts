import { expandedName, type Item, NamespaceMap, type StartTag, startTag } from "@x/receiver-core";
import fc, { type Arbitrary } from "fast-check";
import type { RecordedEvent } from "../events.ts";
import {
  type Content,
  fixed,
  miscellany,
  type Parts,
  PIECES,
  plainParts,
  prologFor,
  strings,
  wideParts,
  withReferences,
} from "./parts.ts";
import type { Vocabulary } from "./vocabulary.ts";

function elements(parts: Parts, leaves: Arbitrary<Content>, depth: number): Arbitrary<Content> {
  const attributes = fc.uniqueArray(parts.attribute, {
    maxLength: 3,
    selector: ({ name }) => expandedName(name),
  });
  const child = depth === 0 ? leaves : fc.oneof(leaves, elements(parts, leaves, depth - 1));
  return fc
    .tuple(parts.name, attributes, fc.array(child, { maxLength: 4 }))
    .map(([name, attributes, children]) => (namespaces) => {
      const tag = startTag(name, { namespaces, attributes });
      return [
        ["startElement", tag],
        ...children.flatMap((content) => content(tag.namespaces)),
        ["endElement"],
      ];
    });
}

function items(parts: Parts): Arbitrary<Item> {
  const text = strings(PIECES, 1).map((value) => ({ kind: "text", value }) as const);
  const comment = fc.constant({ kind: "comment", value: "note" } as const);
  const element = fc
    .tuple(parts.name, fc.array(fc.oneof(text, comment), { maxLength: 2 }))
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

function documentsOf(parts: Parts): Arbitrary<RecordedEvent[]> {
  const around = fc.array(miscellany(), { maxLength: 2 });
  const roots = elements(parts, fc.oneof(parts.text, parts.text, miscellany()), 3);
  return fc.tuple(around, roots, around).map(([before, root, after]) => {
    const body = atTopLevel([root, ...after]);
    const { name } = body[0][1] as StartTag;
    return [["startDocument"], ...atTopLevel(before), ...parts.prolog(name), ...body, ["endDocument"]];
  });
}

function sequencesOf(parts: Parts, documents: Arbitrary<RecordedEvent[]>): Arbitrary<RecordedEvent[]> {
  const appended = items(parts).map((item) => fixed(["append", item]));
  const leaves = fc.oneof(parts.text, miscellany(), appended);
  const document = documents.map(
    (events): Content =>
      () =>
        events,
  );
  return fc.array(fc.oneof(leaves, elements(parts, leaves, 2), document), { maxLength: 4 }).map(atTopLevel);
}

const ownGenerators = /* @__PURE__ */ new WeakMap<object, "documents" | "sequences">();

/** Generates the events of well-formed documents, from `startDocument` to `endDocument`. */
export function documents(): Arbitrary<RecordedEvent[]> {
  const generator = documentsOf(plainParts());
  ownGenerators.set(generator, "documents");
  return generator;
}

/** Generates sequences: any number of documents, other nodes, and appended values, nodes and arrays. */
export function sequences(): Arbitrary<RecordedEvent[]> {
  const generator = sequencesOf(plainParts(), documents());
  ownGenerators.set(generator, "sequences");
  return generator;
}

/** Whether `inputs` came straight from {@link documents} or {@link sequences}, and so was not narrowed. */
export function isOwnGenerator(inputs: object): boolean {
  return ownGenerators.has(inputs);
}

/** Streams of the same kind as `inputs`, with the vocabulary, DOCTYPEs, unparsed entities and references. */
export function widened(inputs: object, vocabulary: Vocabulary): Arbitrary<RecordedEvent[]> {
  const parts = wideParts(vocabulary);
  const wide = fc.oneof(
    documentsOf(parts),
    // Many filters refuse a reference, and would never show what they do after a DOCTYPE.
    documentsOf({ ...parts, prolog: prologFor }),
    documentsOf(withReferences(parts)),
  );
  return ownGenerators.get(inputs) === "sequences" ? sequencesOf(parts, wide) : wide;
}
