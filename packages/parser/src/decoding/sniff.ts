import { XmlError } from "@x/receiver-core";
import { byteString } from "#platform";
import { findDeclaration, REACH } from "../repair/outskirts.ts";
import { canonicalEncoding } from "./labels.ts";

/** The encoding declaration is looked for in this many bytes. */
export const HEAD_SIZE = 4096;

export interface Sniffed {
  readonly encoding: string;
  /** The length of the byte-order mark; 0 without one. */
  readonly markLength: number;
}

const DECLARED = /^[ \t\r\n]*<\?xml[ \t\r\n][^>]*?encoding[ \t\r\n]*=[ \t\r\n]*["']([\w.:-]+)["']/;

const OTHER_FORMATS: readonly [readonly number[], string][] = [
  [[0x50, 0x4b, 3, 4], "a zip archive (as .docx, .xlsx and .jar files are), not XML; unzip it first"],
  [[0x1f, 0x8b], "gzip data, not XML; decompress it first"],
  [[0x42, 0x5a, 0x68], "bzip2 data, not XML; decompress it first"],
  [[0xfd, 0x37, 0x7a, 0x58], "xz data, not XML; decompress it first"],
  [[0x28, 0xb5, 0x2f, 0xfd], "zstd data, not XML; decompress it first"],
  [[0x25, 0x50, 0x44, 0x46], "a PDF file, not XML"],
];
const UNREADABLE: readonly [readonly number[], string][] = [
  [[0xff, 0xfe, 0, 0], "UTF-32"],
  [[0, 0, 0xfe, 0xff], "UTF-32"],
  [[0x3c, 0, 0, 0], "UTF-32"],
  [[0, 0, 0, 0x3c], "UTF-32"],
  [[0x4c, 0x6f, 0xa7, 0x94], "EBCDIC"],
];

/** Tells the encoding from the first bytes, as appendix F of the XML specification does. */
export function sniff(head: Uint8Array, override: string | undefined, mayBeLate = false): Sniffed {
  const startsWith = (bytes: readonly number[]): boolean => bytes.every((byte, i) => head[i] === byte);
  const format = OTHER_FORMATS.find(([bytes]) => startsWith(bytes));
  if (format) throw new XmlError("XML_NOT_XML", `this is ${format[1]}`);
  const unreadable = UNREADABLE.find(([bytes]) => startsWith(bytes));
  if (unreadable) throw unknownEncoding(unreadable[1]);

  if (startsWith([0xef, 0xbb, 0xbf])) return { encoding: "utf-8", markLength: 3 };
  if (startsWith([0xff, 0xfe])) return { encoding: "utf-16le", markLength: 2 };
  if (startsWith([0xfe, 0xff])) return { encoding: "utf-16be", markLength: 2 };
  if (override !== undefined && override !== "utf-16") return { encoding: override, markLength: 0 };
  const unmarked = unmarkedUtf16(head);
  if (unmarked || override) return { encoding: unmarked ?? "utf-16le", markLength: 0 };

  const text = byteString(head, Math.min(head.length, mayBeLate ? REACH : HEAD_SIZE));
  const start = mayBeLate ? Math.max(0, findDeclaration(text, 0) ?? 0) : 0;
  const label = DECLARED.exec(text.slice(start, start + HEAD_SIZE))?.[1];
  const declared = label === undefined ? undefined : canonicalEncoding(label);
  // A declaration that cannot be right is refused later, when it has a location.
  return {
    encoding: declared === undefined || declared.startsWith("utf-") ? "utf-8" : declared,
    markLength: 0,
  };
}

/** Whether enough has come to tell the encoding, if the declaration may have something in front of it. */
export function showsEncoding(head: Uint8Array, hasNewBracket: boolean): boolean {
  if (head.length >= REACH) return true;
  const hasMark = (head[0] === 0xff && head[1] === 0xfe) || (head[0] === 0xfe && head[1] === 0xff);
  const isUtf16 = head.length >= 4 && (hasMark || unmarkedUtf16(head) !== undefined);
  return isUtf16 || (hasNewBracket && findDeclaration(byteString(head, head.length), 0) !== undefined);
}

function unmarkedUtf16(head: Uint8Array): "utf-16be" | "utf-16le" | undefined {
  if (head[0] === 0 && opensDocument(head[1])) return "utf-16be";
  return head[1] === 0 && opensDocument(head[0]) ? "utf-16le" : undefined;
}

function opensDocument(byte: number): boolean {
  return byte === 0x3c || byte === 0x20 || byte === 0x09 || byte === 0x0a || byte === 0x0d;
}

export function unknownEncoding(label: string): XmlError {
  return new XmlError(
    "XML_UNKNOWN_ENCODING",
    `the encoding "${label}" is not supported; convert the file to UTF-8, or name its encoding with \`encoding\``,
  );
}

/** Refuses a declaration that contradicts the bytes that it was read from. */
export function checkDeclaredEncoding(label: string, actual: string): void {
  const declared = canonicalEncoding(label);
  if (declared === undefined) throw unknownEncoding(label);
  if (declared === actual || (declared === "utf-16" && actual.startsWith(declared))) return;
  throw new XmlError(
    "XML_ENCODING_MISMATCH",
    `the declaration says "${label}" but the input is ${actual.toUpperCase()}; ` +
      `correct the declaration, or set \`encoding\` to ${actual}`,
  );
}
