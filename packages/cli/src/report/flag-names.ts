import { DEFAULT_LIMITS } from "@x/parser";

/** Library options that have a flag of the same name. */
const FLAGGED = new Set([
  ...Object.keys(DEFAULT_LIMITS),
  ...[
    "repair",
    "encoding",
    "allowLeadingWhitespace",
    "multipleDocuments",
    "indentLookahead",
    "maxRecordSize",
  ],
  ...["preserveOrder", "inclusivePrefixes", "ignorePrefixes"],
  ...["delimiter", "listSeparator", "allowFormulas", "maxColumns"],
  ...["maxSchemaSize", "maxKeys", "maxValueSize"],
]);

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** A library's message, with the options that it names put as flags. */
export function withFlagNames(message: string): string {
  return message
    .replace("`entities: htmlEntities`", "--html-entities")
    .replace("`resolveEntity`", "--load-dtd")
    .replace("`allow`", "--allow-dir")
    .replace("`catalogs`", "--catalog")
    .replace("`namespaces`", "--ns")
    .replace(/`(\w+)`/g, (whole, option) => (FLAGGED.has(option) ? flagOf(option) : whole));
}
