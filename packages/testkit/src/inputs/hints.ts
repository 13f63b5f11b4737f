import {
  nodeName,
  ProxyReceiver,
  SequenceReceiver,
  type Stage,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from "@x/receiver-core";
import fc from "fast-check";
import { Recorder } from "../recorder.ts";
import { isUsableName, isUsableWord, MAX_TERMS, merge, type Vocabulary } from "./vocabulary.ts";

// Like a fuzzer's dictionary: what a filter looks for is mostly written in its code or held in its fields.

const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const STRING = String.raw`(?<quote>["'\x60])(?<string>(?:\\.|(?!\k<quote>)[^\\])*)\k<quote>`;
const PATTERN = String.raw`(?<=(?:[(=,:[!&|?>]|return)\s*)/(?<pattern>(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+)/`;
const LITERAL = /* @__PURE__ */ new RegExp(`${COMMENT}|${STRING}|${PATTERN}`, "g");
const WORD = /[\p{L}_][\p{L}\p{N}_-]*/gu;
const URI = /^(https?|urn):\S+$/;
/** For a filter that holds its terms out of sight: some that filters often act on. */
const EVERYDAY = ["name", "title", "user", "order", "record", "password", "token", "12.50", "me@example.com"];
/** Longer strings are messages. */
const LONGEST_TERM = 40;
const FIELD_DEPTH = 3;
const BASES: readonly unknown[] = [
  ProxyReceiver.prototype,
  SequenceReceiver.prototype,
  Object.prototype,
  null,
];

/** Guesses the names and words that a filter acts on. */
export function hintsFrom(stage: Stage): Vocabulary {
  const out = new Recorder();
  const filter = stage(out);
  try {
    filter.open();
    filter.abort(new Error("the source failed"));
  } catch {
    // The checks will report it, with an input.
  }
  const strings = [...stringsIn(stage, 0, new Set()), ...stringsIn(filter, FIELD_DEPTH, new Set([out]))];
  const uris = new Set(
    strings.filter((it) => URI.test(it) && it !== XML_NAMESPACE && it !== XMLNS_NAMESPACE),
  );
  const terms = [...strings, ...EVERYDAY].filter((it) => it.length <= LONGEST_TERM && isUsableWord(it));
  const locals = terms.filter((term) => !uris.has(term)).flatMap((term) => term.match(WORD) ?? []);
  const names = locals.flatMap((local) => ["", ...[...uris].slice(0, 2)].map((uri) => nodeName(local, uri)));
  return merge([{ names: names.filter(isUsableName), words: terms }], MAX_TERMS);
}

function stringsIn(value: unknown, depth: number, seen: Set<unknown>): string[] {
  if (typeof value === "string") return [value];
  if (value instanceof RegExp) return matchesOf(value.source);
  if (typeof value === "function") return literalsIn(value);
  if (typeof value !== "object" || value === null || depth === 0 || seen.has(value)) return [];
  if (ArrayBuffer.isView(value)) return [];
  seen.add(value);
  const isCollection = Array.isArray(value) || value instanceof Set || value instanceof Map;
  const fields = isCollection ? [...value] : fieldsOf(value);
  return fields.slice(0, MAX_TERMS).flatMap((field) => stringsIn(field, depth - 1, seen));
}

/** An object's values, and its classes or, if it has none, its keys. No getter is run. */
function fieldsOf(object: object): unknown[] {
  const fields: unknown[] = Object.values(Object.getOwnPropertyDescriptors(object)).map(({ value }) => value);
  let prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype) fields.push(...Object.keys(object));
  for (; !BASES.includes(prototype); prototype = Object.getPrototypeOf(prototype))
    fields.push(prototype.constructor);
  return fields;
}

function literalsIn(code: unknown): string[] {
  return [...Function.prototype.toString.call(code).matchAll(LITERAL)].flatMap(({ groups = {} }) => {
    if (groups.pattern !== undefined) return matchesOf(groups.pattern);
    return groups.string === undefined || /\\|\$\{/.test(groups.string) ? [] : [groups.string];
  });
}

/** Some strings that a regular expression matches, or else the words in it. */
function matchesOf(pattern: string): string[] {
  try {
    const whole = new RegExp(`^(?:${pattern.replace(/\\b|^\^|(?<!\\)\$$/g, "")})$`);
    return fc.sample(fc.stringMatching(whole, { size: "xsmall" }), { numRuns: 6, seed: 1 });
  } catch {
    // fast-check cannot generate for lookarounds or back-references.
    return pattern.replace(/\\./g, " ").match(WORD) ?? [];
  }
}
