import { legacyDecoder } from "#platform";
import { charactersOfPage } from "./code-pages.ts";

/** The text of a chunk, up to its first bad byte if it has one. */
export interface Decoded {
  readonly text: string;
  /** Names the bytes that the text stops at. */
  readonly bad?: string;
  /** With `bad`: all of the text, with U+FFFD for each bad byte. */
  readonly lenient?: string;
}

/** Decodes one chunk after another, and is called with `undefined` at the end. */
export type Codec = (chunk: Uint8Array | undefined) => Decoded;

const REPLACEMENT = "\uFFFD";
const MULTI_BYTE = /^(utf-16[lb]e|shift_jis|euc-jp|iso-2022-jp|gbk|gb18030|big5|euc-kr)$/;

/** The codec for a canonical encoding name other than UTF-8. */
export function createCodec(encoding: string): Codec {
  return MULTI_BYTE.test(encoding) ? multiByteCodec(encoding) : singleByteCodec(encoding);
}

/** Decodes whole characters of a legacy encoding, each call on its own, with U+FFFD for what is none. */
export function lenientDecoder(encoding: string): (bytes: Uint8Array) => string {
  if (MULTI_BYTE.test(encoding)) {
    const decoder = legacyDecoder(encoding, false);
    return (bytes) => decoder.decode(bytes);
  }
  const unitOf = characterTable(encoding);
  return (bytes) => String.fromCharCode(...Array.from(bytes, (byte) => unitOf(undefined, byte)));
}

export function describeByte(byte: number): string {
  return `the byte 0x${byte.toString(16).toUpperCase().padStart(2, "0")}`;
}

/** A strict decoder cannot say where it failed, so a lenient twin runs beside it and shows the place. */
function multiByteCodec(encoding: string): Codec {
  const [strict, lenient] = [true, false].map((fatal) =>
    encoding.startsWith("utf-16")
      ? new TextDecoder(encoding, { fatal, ignoreBOM: true })
      : legacyDecoder(encoding, fatal),
  );
  let hasFailed = false;
  return (chunk) => {
    const options = { stream: chunk !== undefined };
    const text = lenient.decode(chunk, options);
    try {
      if (!hasFailed) strict.decode(chunk, options);
    } catch {
      hasFailed = true;
    }
    if (!hasFailed) return { text };
    return {
      text: text.slice(0, Math.max(0, text.indexOf(REPLACEMENT))),
      bad: "the byte sequence here",
      lenient: text,
    };
  };
}

function singleByteCodec(encoding: string): Codec {
  const table = Uint16Array.from({ length: 256 }, characterTable(encoding));
  const utf16 = new TextDecoder("utf-16le", { ignoreBOM: true });
  return (chunk = new Uint8Array()) => {
    const units = new DataView(new ArrayBuffer(chunk.length * 2));
    for (let i = 0; i < chunk.length; i++) units.setUint16(i * 2, table[chunk[i]], true);
    const text = utf16.decode(units);
    const bad = text.indexOf(REPLACEMENT);
    return bad < 0 ? { text } : { text: text.slice(0, bad), bad: describeByte(chunk[bad]), lenient: text };
  };
}

/** The WHATWG tables, put back to what each encoding's own standard says where the web departs from it. */
function characterTable(encoding: string): (_: unknown, byte: number) => number {
  const unassigned = REPLACEMENT.charCodeAt(0);
  if (encoding === "iso-8859-1") return (_, byte) => byte;
  if (encoding === "us-ascii") return (_, byte) => (byte < 0x80 ? byte : unassigned);
  const page = charactersOfPage(encoding);
  if (page !== undefined) return (_, byte) => page.charCodeAt(byte);
  const decoder = legacyDecoder(encoding, false);
  const koi8r = encoding === "koi8-u" ? legacyDecoder("koi8-r", false) : decoder;
  return (_, byte) => {
    if (byte < 0x80 || (byte < 0xa0 && encoding.startsWith("iso-8859-"))) return byte;
    const unit = (byte === 0xae || byte === 0xbe ? koi8r : decoder).decode(Uint8Array.of(byte)).charCodeAt(0);
    // The web fills the holes of the Windows code pages with control characters.
    return unit >= 0x80 && unit < 0xa0 ? unassigned : unit;
  };
}
