import type { X2jOptions } from "fast-xml-parser";

/** Options under which a record keeps its attributes, its names, and its values as exactly the strings they are. */
export const LOSSLESS_OPTIONS: Readonly<X2jOptions> = {
  ignoreAttributes: false,
  parseTagValue: false,
  trimValues: false,
  onDangerousProperty: (name: string): string => name,
  // Untrimmed, the indentation between child elements would become a "#text" of its own.
  tagValueProcessor: (
    _name: string,
    value: string,
    _path: unknown,
    _hasAttributes: boolean,
    isLeaf: boolean,
  ) => (!isLeaf && value.includes("\n") && !/[^ \t\n]/.test(value) ? "" : value),
};
