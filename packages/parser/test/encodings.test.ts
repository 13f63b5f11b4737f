import { XmlDecoder } from "@x/parser";
import { chunksOf, errorOf, linesOf } from "test-helpers";
import { expect, test } from "vitest";

const declared = (label, hex) =>
  Buffer.concat([
    Buffer.from(`<?xml version="1.0" encoding="${label}"?>\n<a>`),
    Buffer.from(hex, "hex"),
    Buffer.from("</a>"),
  ]);

// The bytes are what GNU iconv gives for each text.
test.each([
  ["ISO-8859-1", "e580", "å\x80"],
  ["latin1", "9f", "\x9f"],
  ["windows-1252", "80939f", "€“Ÿ"],
  ["cp1252", "80", "€"],
  ["cp1251", "c6", "Ж"],
  ["ISO-8859-2", "a3", "Ł"],
  ["ISO-8859-7", "d3", "Σ"],
  ["ISO-8859-9", "80f0", "\x80ğ"],
  ["ISO-8859-11", "a1", "ก"],
  ["ISO_8859-15", "a4", "€"],
  ["ISO-8859-16", "aa", "Ș"],
  ["KOI8-R", "f6", "Ж"],
  ["KOI8-U", "a4ae", "є╝"],
  ["Shift_JIS", "93fa967b7f", "日本\x7f"],
  ["cp932", "8740", "①"],
  ["EUC-JP", "c6fccbdc8fb0a1", "日本丂"],
  ["GBK", "d6d08140", "中丂"],
  ["GB18030", "9439b4388431a437", "🌲\ufffd"],
  ["Big5", "a4a4a4e5", "中文"],
  ["EUC-KR", "c7d1", "한"],
  ["cp949", "8c63", "똠"],
  ["US-ASCII", "41", "A"],
])("%s", (label, hex, text) => {
  const bytes = declared(label, hex);
  for (const input of [bytes, chunksOf(bytes, 1)])
    expect(linesOf(input)[1]).toBe(`characters ${JSON.stringify(text)}`);
});

test.each([
  ["UTF-8", "41e941"],
  ["UTF-8", "41c080"],
  ["UTF-8", "41eda080"],
  ["UTF-8", "41f4908080"],
  ["UTF-8", "41f8808080"],
  ["UTF-8", "41f8908080"],
  ["US-ASCII", "41e9"],
  ["windows-1252", "4181"],
  ["ISO-8859-3", "41a5"],
  ["Shift_JIS", "4181"],
  ["EUC-KR", "41ff"],
  ["GB18030", "418130"],
])("a bad byte in %s (%s) is an error at its place", (label, hex) => {
  const bytes = declared(label, hex);
  for (const input of [bytes, chunksOf(bytes, 1)]) {
    expect(errorOf(() => linesOf(input))).toMatchObject({
      code: "XML_BAD_BYTES",
      location: { line: 2, column: 5 },
    });
  }
});

test.each(["\ufeff", ""])("UTF-16 in either order, with the mark %j", (mark) => {
  const little = Buffer.from(`${mark}<?xml version="1.0" encoding="UTF-16"?><a>\ufeff🌲</a>`, "utf16le");
  for (const bytes of [little, Buffer.from(little).swap16()])
    expect(linesOf(chunksOf(bytes, 1))[1]).toBe('characters "\ufeff🌲"');
});

test("a declaration that contradicts the bytes is refused, unless overridden", () => {
  const utf16 = Buffer.from('\ufeff<?xml version="1.0" encoding="UTF-8"?><é/>', "utf16le");
  expect(errorOf(() => linesOf(utf16))).toMatchObject({
    code: "XML_ENCODING_MISMATCH",
    message: expect.stringContaining("UTF-16LE"),
  });
  expect(linesOf(utf16, { encoding: "utf-16" })[0]).toBe("startElement é");
  expect(errorOf(() => linesOf(declared("UTF-16", "41"))).code).toBe("XML_ENCODING_MISMATCH");
  expect(linesOf(declared("UTF-8", "80"), { encoding: "cp1252" })[1]).toBe('characters "€"');
  expect(errorOf(() => linesOf(declared("klingon", "41"))).code).toBe("XML_UNKNOWN_ENCODING");
  expect(errorOf(() => linesOf(Buffer.from("fffe00003c000000", "hex"))).message).toContain("UTF-32");
});

test("a string is text already, and may be cut inside a pair but not hold half of one", () => {
  expect(linesOf(chunksOf('\ufeff<?xml version="1.0" encoding="UTF-16"?><a>🌲</a>', 1))[1]).toBe(
    'characters "🌲"',
  );
  expect(errorOf(() => linesOf("<a>x\ud83c</a>"))).toMatchObject({
    code: "XML_BAD_CHARACTER",
    location: { column: 5 },
  });
  expect(errorOf(() => linesOf(Buffer.from("<a>\ud83cx</a>", "utf16le"))).location.column).toBe(4);
  expect(errorOf(() => linesOf(Buffer.from("<a>€").subarray(0, -1))).code).toBe("XML_TRUNCATED");
});

test("the decoder works on its own", () => {
  const blocks = [];
  const decoder = new XmlDecoder((bytes) => blocks.push(Buffer.from(bytes)));
  decoder.write(Buffer.from("\ufeff<é/>", "utf16le"));
  decoder.end();
  expect([Buffer.concat(blocks).toString(), decoder.encoding, decoder.hasByteOrderMark]).toEqual([
    "<é/>",
    "utf-16le",
    true,
  ]);
});
