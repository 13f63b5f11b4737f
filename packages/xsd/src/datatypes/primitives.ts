import type { NamespaceMap } from "@x/receiver-core";
import { keyOf, type Name } from "../names.ts";
import { compareDecimals, decimalKey, order, parseDecimal } from "./decimal.ts";
import { compareDurations, durationKey, parseDuration } from "./duration.ts";
import { compareMoments, MOMENT_FORMS, momentKey, momentParser } from "./moment.ts";
import { base64Length, isBase64, isHex, isLocalName, isUri, lengthOf } from "./strings.ts";

/** One of the 19 value spaces. No value of one equals a value of another. */
export interface Primitive<Value = unknown> {
  readonly name: string;
  /** How a value looks, for messages. */
  readonly looks: string;
  /** `undefined` if the text, whose white space has been normalised, is no value. */
  parse(text: string, namespaces: NamespaceMap): Value | undefined;
  /** Equal for equal values. */
  key(value: Value): string;
  /** Only if the values have an order. `NaN` for two that it does not rank. */
  compare?(a: Value, b: Value): number;
  /** Only if they have a length. */
  length?(value: Value): number;
}

const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);
const SPECIAL_FLOATS = new Map([
  ["INF", Infinity],
  ["-INF", -Infinity],
  ["NaN", Number.NaN],
]);

function floating(name: string, round: (value: number) => number): Primitive<number> {
  return {
    name,
    looks: "a number such as 12.5 or 1.25e1",
    parse: (text) =>
      /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[Ee][+-]?\d+)?$/.test(text)
        ? round(Number(text))
        : SPECIAL_FLOATS.get(text),
    key: String,
    compare(a, b) {
      if (Number.isNaN(a) || Number.isNaN(b)) return Object.is(a, b) ? 0 : Number.NaN;
      return order(a, b);
    },
  };
}

export function parseQName(text: string, namespaces: NamespaceMap): Name | undefined {
  const colon = text.indexOf(":");
  const localName = text.slice(colon + 1);
  const uri = colon === 0 ? undefined : namespaces.get(text.slice(0, Math.max(colon, 0)));
  return uri !== undefined && isLocalName(localName) ? { uri, localName } : undefined;
}

function qualified(name: string): Primitive<Name> {
  return { name, looks: "a name whose prefix, if it has one, is declared", parse: parseQName, key: keyOf };
}

export const STRING: Primitive<string> = {
  name: "string",
  looks: "any text",
  parse: (text) => text,
  key: String,
  length: lengthOf,
};

export const PRIMITIVES: readonly Primitive[] = [
  STRING,
  { name: "boolean", looks: "true, false, 1 or 0", parse: (text) => BOOLEANS.get(text), key: String },
  {
    name: "decimal",
    looks: "a number such as 1234.50, with a point and no separators",
    parse: parseDecimal,
    key: decimalKey,
    compare: compareDecimals,
  },
  floating("float", Math.fround),
  floating("double", Number),
  {
    name: "duration",
    looks: "a duration such as P1Y2M3D or PT4H5M6S",
    parse: parseDuration,
    key: durationKey,
    compare: compareDurations,
  },
  ...Object.entries(MOMENT_FORMS).map(([name, [form, example]]) => ({
    name,
    looks: `a ${name === "time" ? "time" : "date"} that exists, written as ${example}`,
    parse: momentParser(form),
    key: momentKey,
    compare: compareMoments,
  })),
  {
    name: "hexBinary",
    looks: "pairs of hexadecimal digits",
    parse: (text) => (isHex(text) ? text : undefined),
    key: (text: string) => text.toUpperCase(),
    length: (text: string) => text.length / 2,
  },
  {
    name: "base64Binary",
    looks: "Base64 with its padding",
    parse(text) {
      const packed = text.replaceAll(" ", "");
      return isBase64(packed) ? packed : undefined;
    },
    key: String,
    length: base64Length,
  },
  {
    name: "anyURI",
    looks: 'a URI, in which "%" starts an escape and "#" comes at most once',
    parse: (text) => (isUri(text) ? text : undefined),
    key: String,
    length: lengthOf,
  },
  qualified("QName"),
  qualified("NOTATION"),
];
