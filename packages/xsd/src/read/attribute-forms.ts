import type { NamespaceMap } from "@x/receiver-core";
import { parseQName } from "../datatypes/primitives.ts";
import { isLocalName, isUri, wordsOf } from "../datatypes/strings.ts";
import { listed } from "../wording.ts";

/** What the value of an attribute of a schema file must be, once its white space is collapsed. */
interface Form {
  readonly looks: string;
  test(text: string, namespaces: NamespaceMap): boolean;
}

function oneOf(...words: string[]): Form {
  return { looks: listed(words), test: (text) => words.includes(text) };
}

function someOf(...words: string[]): Form {
  return {
    looks: `#all, or any of ${listed(words, "and")}`,
    test: (text) => text === "#all" || wordsOf(text).every((word) => words.includes(word)),
  };
}

function matching(looks: string, expression: RegExp): Form {
  return { looks, test: (text) => expression.test(text) };
}

const LOCAL_NAME: Form = { looks: "a name without a colon", test: isLocalName };
const QNAME: Form = {
  looks: "a name whose prefix, if it has one, is declared",
  test: (text, namespaces) => parseQName(text, namespaces) !== undefined,
};
const URI: Form = { looks: "a URI", test: isUri };
const BOOLEAN = oneOf("true", "false", "1", "0");
const COUNT = matching("a whole number, 0 or more", /^(\+?\d+|-0+)$/);

/** An attribute that is not here takes any text. */
export const FORMS: ReadonlyMap<string, Form> = new Map(
  Object.entries({
    id: LOCAL_NAME,
    name: LOCAL_NAME,
    ref: QNAME,
    type: QNAME,
    base: QNAME,
    itemType: QNAME,
    substitutionGroup: QNAME,
    refer: QNAME,
    memberTypes: {
      looks: "names whose prefixes are declared",
      test: (text, namespaces) => wordsOf(text).every((word) => QNAME.test(word, namespaces)),
    },
    uri: URI,
    source: URI,
    system: URI,
    targetNamespace: URI,
    schemaLocation: { looks: "a URI", test: () => true },
    boolean: BOOLEAN,
    abstract: BOOLEAN,
    mixed: BOOLEAN,
    nillable: BOOLEAN,
    count: COUNT,
    minOccurs: COUNT,
    maxOccurs: matching("a whole number, or unbounded", /^(\+?\d+|-0+|unbounded)$/),
    positive: matching("a whole number, 1 or more", /^\+?0*[1-9]\d*$/),
    bit: matching("0 or 1, since only XML Schema 1.1 lets xs:all repeat anything", /^\+?0*[01]$/),
    form: oneOf("qualified", "unqualified"),
    use: oneOf("optional", "required", "prohibited"),
    processContents: oneOf("strict", "lax", "skip"),
    whiteSpace: oneOf("preserve", "replace", "collapse"),
    block: someOf("extension", "restriction", "substitution"),
    final: someOf("extension", "restriction"),
    simpleFinal: someOf("restriction", "list", "union"),
    finalDefault: someOf("extension", "restriction", "list", "union"),
    namespace: {
      looks: "##any, ##other, or a list of URIs, ##targetNamespace and ##local",
      test: (text) =>
        /^##(any|other)$/.test(text) ||
        wordsOf(text).every((word) => /^##(targetNamespace|local)$/.test(word) || isUri(word)),
    },
  } satisfies Record<string, Form>),
);
