import {
  type Attribute,
  attribute,
  type NamespaceMap,
  type NodeName,
  nodeName,
  qualifiedName,
  ReceiverOption,
} from "@x/receiver-core";
import fc, { type Arbitrary } from "fast-check";
import type { RecordedEvent } from "../events.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** Events that depend on the bindings in scope around them. */
export type Content = (scope: NamespaceMap) => RecordedEvent[];

export const PIECES: readonly string[] = [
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

const ENTITY = "chapter";

/** What streams are made of. */
export interface Parts {
  readonly name: Arbitrary<NodeName>;
  readonly attribute: Arbitrary<Attribute>;
  readonly text: Arbitrary<Content>;
  /** The declarations before a root of this name. */
  prolog(root: NodeName): RecordedEvent[];
}

export function strings(pieces: readonly string[], minLength = 0): Arbitrary<string> {
  return fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 6 }).map((parts) => parts.join(""));
}

export function fixed(event: RecordedEvent): Content {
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

export function miscellany(): Arbitrary<Content> {
  return fc.oneof(
    strings(withoutReturn()).map((text) => fixed(["comment", text])),
    strings(withoutReturn()).map((data) => fixed(["processingInstruction", "target", data.trimStart()])),
  );
}

export function plainParts(): Parts {
  const name = fc.constantFrom(...NAMES);
  const pair: Arbitrary<[NodeName, string]> = fc.oneof(
    { weight: 6, arbitrary: fc.tuple(name, strings(PIECES)) },
    {
      weight: 1,
      arbitrary: fc.tuple(fc.constant(nodeName("xml:space")), fc.constantFrom("preserve", "default")),
    },
  );
  return { name, attribute: pair.map((it) => attribute(...it)), text: texts(), prolog: () => [] };
}

/** The plain parts, with the vocabulary's names and words as often again. */
export function wideParts({ names, words }: Vocabulary): Parts {
  const plain = plainParts();
  const name = names.length > 0 ? fc.oneof(plain.name, fc.constantFrom(...names)) : plain.name;
  const word = fc.constantFrom("a", ...words);
  const phrase = fc.oneof(
    word,
    fc.tuple(strings(PIECES), word, strings(PIECES)).map((parts) => parts.join("")),
  );
  return {
    ...plain,
    name,
    attribute: fc.oneof(
      plain.attribute,
      fc.tuple(name, phrase).map((pair) => attribute(...pair)),
    ),
    text: fc.oneof(
      plain.text,
      phrase.map((text) => fixed(["characters", text, undefined, ReceiverOption.NONE])),
    ),
  };
}

/** With a DOCTYPE, and references whose text it leaves unknown. */
export function withReferences(parts: Parts): Parts {
  const seldom = <Value>(usual: Arbitrary<Value>, rare: Arbitrary<Value>): Arbitrary<Value> =>
    fc.oneof({ weight: 4, arbitrary: usual }, { weight: 1, arbitrary: rare });
  const referring = parts.attribute.map(
    (it): Attribute => ({
      ...it,
      value: `${it.value}&${ENTITY};`,
      references: [{ name: ENTITY, offset: it.value.length }],
    }),
  );
  return {
    name: parts.name,
    attribute: seldom(parts.attribute, referring),
    text: seldom(parts.text, fc.constant(fixed(["entityReference", ENTITY]))),
    prolog: prologFor,
  };
}

/** A DOCTYPE as the parser reports it. Its external subset could declare any entity. */
export function prologFor(root: NodeName): RecordedEvent[] {
  const docType = {
    name: qualifiedName(root),
    systemId: "types.dtd",
    internalSubset: '<!NOTATION png SYSTEM "image/png"><!ENTITY logo SYSTEM "logo.png" NDATA png>',
    notations: [{ name: "png", systemId: "image/png" }],
  };
  return [
    ["docType", docType, undefined, ReceiverOption.CHECKED],
    ["setUnparsedEntity", "logo", "logo.png"],
  ];
}
