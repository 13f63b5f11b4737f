import { XmlError } from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";

/** Options under which a record keeps its attributes, its names, and its values as exactly the strings they are. */
export const LOSSLESS_OPTIONS: Readonly<X2jOptions> = {
  ignoreAttributes: false,
  parseTagValue: false,
  trimValues: false,
  onDangerousProperty: (name: string): string => name,
  // Untrimmed, the indentation between child elements would become a "#text" of its own.
  // A `RecordReceiver` shields the white space that only looks like indentation from here.
  tagValueProcessor: (
    _name: string,
    value: string,
    _path: unknown,
    _hasAttributes: boolean,
    isLeaf: boolean,
  ) => (!isLeaf && value.includes("\n") && !/[^ \t\n]/.test(value) ? "" : value),
};

/** Why an option cannot work on text that an XML parser has read first. */
const UNSUPPORTED = {
  captureMetaData: "its offsets count in a rewritten copy of each record, not in the input",
  htmlEntities:
    "references are decoded before it could act; give the parser `entities: htmlEntities` instead",
  unpairedTags: "the parser refuses a start tag that has no end",
  allowBooleanAttributes: "the parser refuses an attribute that has no value",
} as const;

/** A warning for each option that is on, and cannot do what it does in fast-xml-parser. */
export function unsupportedOptions(options: X2jOptions): XmlError[] {
  const isOn = (value: unknown): boolean => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  return Object.entries(UNSUPPORTED)
    .filter(([name]) => isOn(options[name as keyof typeof UNSUPPORTED]))
    .map(
      ([name, why]) =>
        new XmlError("XML_UNSUPPORTED_OPTION", `\`${name}\` does not work on a stream: ${why}`),
    );
}
