import { XmlError } from "@x/receiver-core";
import type { Atom } from "../syntax/expression.ts";
import { numberToText, toNumber } from "./numbers.ts";
import { compileRegex, expand } from "./regex.ts";

export type Pure = (...args: never[]) => Atom;

/** XPath counts characters, not UTF-16 units. */
function charactersOf(text: string): string | string[] {
  return /[\ud800-\udbff]/.test(text) ? [...text] : text;
}

function substring(text: string, start: number, length?: number): string {
  const end = length === undefined ? Infinity : Math.round(start) + Math.round(length);
  const first = Math.max(1, Math.round(start));
  if (!(first < end)) return "";
  const part = charactersOf(text).slice(first - 1, end - 1);
  return typeof part === "string" ? part : part.join("");
}

function translate(text: string, from: string, to: string): string {
  const [old, replacements] = [[...from], [...to]];
  return Array.from(text, (character) => {
    const index = old.indexOf(character);
    return index < 0 ? character : (replacements[index] ?? "");
  }).join("");
}

/** A call nearly always has one pattern, so it remembers the last. */
function lastRegex(): (pattern: string, flags: string) => RegExp {
  let last: { pattern: string; flags: string; regex: RegExp } | undefined;
  return (pattern, flags) => {
    if (last?.pattern !== pattern || last.flags !== flags)
      last = { pattern, flags, regex: compileRegex(pattern, flags) };
    return last.regex;
  };
}

function replace(
  text: string,
  regex: RegExp,
  pattern: string,
  replacement: string,
  isLiteral: boolean,
): string {
  if ("".search(regex) === 0)
    throw new XmlError("FORX0003", `replace() cannot take "${pattern}", which matches the empty string`);
  let [result, copied] = ["", 0];
  for (const match of text.matchAll(regex)) {
    result += text.slice(copied, match.index) + (isLiteral ? replacement : expand(replacement, match));
    copied = match.index + match[0].length;
  }
  return result + text.slice(copied);
}

const FUNCTIONS: Readonly<Record<string, Pure>> = {
  "+": (a: number, b: number) => a + b,
  "-": (a: number, b: number) => a - b,
  "*": (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  mod: (a: number, b: number) => a % b,
  negate: (a: number) => -a,
  "=": (a: Atom, b: Atom) => a === b,
  "!=": (a: Atom, b: Atom) => a !== b,
  "<": (a: number, b: number) => a < b,
  "<=": (a: number, b: number) => a <= b,
  ">": (a: number, b: number) => a > b,
  ">=": (a: number, b: number) => a >= b,
  string: (value: Atom) => (typeof value === "number" ? numberToText(value) : String(value)),
  number: (value: Atom) => (typeof value === "string" ? toNumber(value) : Number(value)),
  boolean: (value: Atom) => Boolean(value),
  not: (value: boolean) => !value,
  floor: Math.floor,
  ceiling: Math.ceil,
  round: Math.round,
  concat: (...texts: string[]) => texts.join(""),
  contains: (text: string, part: string) => text.includes(part),
  "starts-with": (text: string, part: string) => text.startsWith(part),
  "ends-with": (text: string, part: string) => text.endsWith(part),
  "substring-before": (text: string, part: string) => text.slice(0, Math.max(0, text.indexOf(part))),
  "substring-after": (text: string, part: string) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : "",
  substring,
  "string-length": (text: string) => charactersOf(text).length,
  "normalize-space": (text: string) => text.replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, ""),
  translate,
  "lower-case": (text: string) => text.toLowerCase(),
  "upper-case": (text: string) => text.toUpperCase(),
};

/** A function or operator whose result depends on its arguments alone, none of which is nodes. */
export function pureFunction(name: string): Pure {
  const regexOf = lastRegex();
  if (name === "matches")
    return (text: string, pattern: string, flags: string = "") => text.search(regexOf(pattern, flags)) >= 0;
  if (name !== "replace") return FUNCTIONS[name];
  return (text: string, pattern: string, replacement: string, flags: string = "") =>
    replace(text, regexOf(pattern, flags), pattern, replacement, flags.includes("q"));
}
