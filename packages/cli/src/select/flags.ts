import { isNCName, type Stage } from "@x/receiver-core";
import type { Flag } from "../command-line/command.ts";
import { PATH_FLAGS, type PathFlags, READ_FLAGS } from "../command-line/shared-flags.ts";
import { repeated, wholeNumber } from "../command-line/values.ts";
import { SCHEMA_LIMITS, type SchemaFlags } from "../schema/flags.ts";
import { Failure } from "../system/failure.ts";
import { addField, type Field } from "./fields.ts";

export interface SelectFlags extends SchemaFlags, PathFlags {
  readonly schema?: readonly string[];
  /** No flag: what stands before the path, to validate by `schema`. */
  readonly validator?: Stage;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly text?: boolean;
  readonly count?: boolean;
  readonly field?: readonly Field[];
  readonly limit?: number;
  readonly nested?: boolean;
  readonly inheritXmlAttributes?: boolean;
  readonly preserveOrder?: boolean;
  readonly array?: readonly string[];
  readonly delimiter?: string;
  readonly listSeparator?: string;
  readonly bom?: boolean;
  readonly allowFormulas?: boolean;
  readonly maxColumns?: number;
}

const JSON_FLAGS: readonly Flag[] = [
  { usage: "--preserve-order", help: "JSON that keeps the order of mixed content", conflicts: ["array"] },
  {
    usage: "--array <name>",
    help: "make this child an array even where there is one (repeatable)",
    parse: addName,
  },
].map((flag: Flag) => ({
  ...flag,
  conflicts: [...(flag.conflicts ?? []), "field", "csv", "text", "count"],
  group: "JSON:",
}));

const CSV_FLAGS: readonly Flag[] = [
  {
    usage: "--delimiter <char>",
    help: "between cells: one character, or tab (default: a comma)",
    parse: toDelimiter,
  },
  { usage: "--list-separator <text>", help: "between the values that share a cell (default: |)" },
  { usage: "--bom", help: "start with a byte-order mark, for Excel" },
  { usage: "--allow-formulas", help: "put no ' before text that a spreadsheet would run" },
  {
    usage: "--max-columns <n>",
    help: "columns found without --field (default: 1000)",
    parse: wholeNumber(1),
    conflicts: ["field"],
  },
].map((flag: Flag) => ({
  ...flag,
  conflicts: [...(flag.conflicts ?? []), "json", "preserveOrder", "array", "text", "count"],
  group: "CSV:",
}));

export const SELECT_FLAGS: readonly Flag[] = [
  ...PATH_FLAGS,
  { usage: "--json", help: "print each as a JSON object", conflicts: ["csv", "text", "count"] },
  {
    usage: "--csv",
    help: "print each as a row of its fields, or of all its attributes and leaves",
    conflicts: ["text", "count"],
  },
  { usage: "--text", help: "print the text of each", conflicts: ["count"] },
  { usage: "--count", help: "print only how many there are" },
  {
    usage: "--field <[name=]expr>",
    help: "print this of each, as JSON or with --csv; name[]=expr is a list (repeatable)",
    parse: addField,
    conflicts: ["text", "inheritXmlAttributes"],
  },
  { usage: "--limit <n>", help: "stop reading after this many", parse: wholeNumber(0) },
  { usage: "--nested", help: "also print each match that lies inside another" },
  { usage: "--inherit-xml-attributes", help: "give each its ancestors' xml:lang, xml:space and the like" },
  {
    usage: "--schema <xsd>",
    help: "validate, and give JSON the schema's arrays, numbers and booleans (repeatable)",
    parse: repeated,
  },
  ...JSON_FLAGS,
  ...CSV_FLAGS,
  ...READ_FLAGS,
  ...SCHEMA_LIMITS,
];

/** A flag of one form asks for that form. With `implies`, a conflict would name a flag that was never given. */
export function withImpliedForm(flags: SelectFlags): SelectFlags {
  const { json, preserveOrder, array, csv, delimiter, listSeparator, bom, allowFormulas, maxColumns } = flags;
  const hasAny = (...values: unknown[]): boolean => values.some((value) => value !== undefined);
  return {
    ...flags,
    json: hasAny(json, preserveOrder, array),
    csv: hasAny(csv, delimiter, listSeparator, bom, allowFormulas, maxColumns),
  };
}

function addName(name: string, earlier: readonly string[] = []): string[] {
  if (name.split(":").length <= 2 && name.split(":").every(isNCName)) return [...earlier, name];
  throw new Failure("It must be the name of one element, and no path.");
}

function toDelimiter(text: string): string {
  return text === "tab" || text === "\\t" ? "\t" : text;
}
