import { parse } from "@x/parser";
import {
  attribute,
  nodeName,
  ProxyReceiver,
  pipe,
  startTag,
  withAttribute,
  withoutAttribute,
} from "@x/receiver-core";
import { within } from "@x/select";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { CommentStripper } from "@x/strip";
import { mapChildren, mapNodes, withContent } from "@x/tree";
import { expect, test } from "vitest";

/** The bytes that come out, with the input cut into pieces of `size`. */
async function rewritten(input, stages = [], { size = Infinity, onWarning, ...options } = {}) {
  const bytes = Buffer.from(input);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  const blocks = [];
  const out = new XmlSerializer((block) => void blocks.push(block), { preserve: true, ...options });
  await parse(chunks, pipe(...stages, out), { preserve: true, onWarning });
  return Buffer.concat(blocks);
}

const edited = async (input, ...stages) => String(await rewritten(input, stages));
const filter = (methods) => (next) => Object.assign(new ProxyReceiver(next), methods(next));
const onTags = (change) => filter((next) => ({ startElement: (tag) => next.startElement(change(tag)) }));
const onText = (change) =>
  filter((next) => ({ characters: (text, ...rest) => next.characters(change(text), ...rest) }));
const declared = (encoding, body) =>
  Buffer.from(`<?xml version='1.0' encoding='${encoding}'?>\n${body}`, "latin1");

const ODD =
  "\ufeff<?xml  version = '1.0' ?>\r\n\r\n<!DOCTYPE r [<!ENTITY e '<i>&#38;lt;</i>'><!ATTLIST r d CDATA 'x'>]>\r" +
  "<r\r\n\tk = 'a&#x9;&quot;\r\n'  xmlns:p=\"u\" >&e;&#233;&gt;><![CDATA[]]><![CDATA[<]]><a /><p:b></p:b\n><?t   d ?></r >\n\n<!--z--> ";

test.each([
  ["odd spellings", Buffer.from(ODD)],
  ["UTF-16LE", Buffer.from("\ufeff<r>é🌲\r\n</r>", "utf16le")],
  ["UTF-16BE", Buffer.from("\ufeff<r>é🌲\r\n</r>", "utf16le").swap16()],
  ["windows-1251", declared("windows-1251", "<\xe8 k='\xf9'>\xd9\xe8</\xe8>")],
  ["both Shift_JIS spellings of one character", declared("Shift_JIS", "<r>\x81\xe0\x87\x90\x93\xfa</r>")],
  ["ISO-2022-JP with a needless shift", declared("ISO-2022-JP", "<r>\x1b$BF|\x1b(Ja\x1b(Bb</r>")],
])("%s come back byte for byte, however they are cut", async (_, input) => {
  for (const size of [Infinity, 1, 7]) expect(await rewritten(input, [], { size })).toEqual(input);
});

test.each([
  [
    "a value",
    "<r  a = '&#49;'\n b='2' />",
    (tag) => withAttribute(tag, "b", "'\""),
    "<r  a = '&#49;'\n b='&apos;\"' />",
  ],
  [
    "a new attribute",
    "<r\r\n  a='1'></r>",
    (tag) => withAttribute(tag, "b", "2"),
    "<r\r\n  a='1'\r\n  b='2'></r>",
  ],
  ["a removal", "<r a='1'  b=\"2\" c='3'/>", (tag) => withoutAttribute(tag, "a"), "<r  b=\"2\" c='3'/>"],
  [
    "a change beside what makes no event",
    "<r><![CDATA[]]><a/><![CDATA[]]></r>",
    (tag) => withAttribute({ ...tag, name: nodeName("s") }, "k", ""),
    '<s k=""><![CDATA[]]><s k=""/><![CDATA[]]></s>',
  ],
  ["a name", "<r a='&#49;' >x</r >", (tag) => ({ ...tag, name: nodeName("s") }), "<s a='&#49;' >x</s >"],
])("a tag keeps the rest of its spelling after %s", async (_, input, change, output) => {
  expect(await edited(input, onTags(change))).toBe(output);
});

test("changed text keeps the spelling of the ends that it shares with the old", async () => {
  const change = onText((text) => text.replace("old", "<\n"));
  expect(await edited("<r>&#233;\r\nold&gt;></r>", change)).toBe("<r>&#233;\r\n&lt;\r\n&gt;></r>");
});

test("pieces that were no neighbours do not join into something else", async () => {
  const strip = (next) => new CommentStripper(next);
  expect(await edited("<r>]]<!---->>a\r<!---->\nb</r>", strip)).toBe("<r>]]&gt;a\r\n\nb</r>");
});

test("new elements take after their neighbours", async () => {
  const adding = filter((next) => ({
    comment() {
      next.startElement(startTag(nodeName("n"), { attributes: [attribute("k", "v")] }));
      next.endElement();
    },
  }));
  expect(await edited("<r><a k='1' /><!----></r>", adding)).toBe("<r><a k='1' /><n k='v' /></r>");
});

test("a reference to an entity stays until something in it changes, and a default stays unwritten", async () => {
  const head = "<!DOCTYPE r [<!ENTITY e '<i>x</i>'><!ATTLIST r d CDATA 'v'>]>";
  const marking = (name) =>
    onTags((tag) => (tag.name.localName === name ? withAttribute(tag, "k", "1") : tag));
  expect(await edited(`${head}<r>&e;</r>`, marking("r"))).toBe(`${head}<r k="1">&e;</r>`);
  expect(await edited(`${head}<r>&e;</r>`, marking("i"))).toBe(`${head}<r><i k="1">x</i></r>`);
});

test("removing an attribute that the DOCTYPE puts back is warned of", async () => {
  const warnings = [];
  await rewritten(
    "<!DOCTYPE r [<!ATTLIST r d CDATA 'v'>]><r d='w'/>",
    [onTags((tag) => withoutAttribute(tag, "d"))],
    {
      onWarning: ({ code }) => warnings.push(code),
    },
  );
  expect(warnings).toEqual(["XML_DEFAULT_APPLIES"]);
});

test("a node outside the root takes its line with it", async () => {
  const input = "<?xml version='1.0'?>\r\n<!--a-->\r\n\r\n<r/>\r\n<!--b-->\r\n";
  expect(await edited(input, (next) => new CommentStripper(next))).toBe(
    "<?xml version='1.0'?>\r\n\r\n<r/>\r\n",
  );
});

test("what mapNodes hands back unchanged keeps its spelling", async () => {
  const bump = mapNodes((a) => mapChildren(a, "v", (v) => withContent(v, "2")));
  const input = "<r><a k = '1'><n>&#65;</n><v  >1</v><e /></a></r>";
  expect(await edited(input, within("a", bump))).toBe(input.replace(">1<", ">2<"));
});

test("a character that the encoding lacks is a reference, or an error where none can stand", async () => {
  const input = declared("windows-1251", "<r>x<![CDATA[x]]><!--x--></r>");
  expect(await rewritten(input, [onText(() => "Щé")])).toEqual(
    declared("windows-1251", "<r>\xd9&#xE9;<![CDATA[\xd9]]>&#xE9;<!--x--></r>"),
  );
  const inComment = filter((next) => ({ comment: () => next.comment("é") }));
  await expect(rewritten(input, [inComment])).rejects.toMatchObject({
    code: "SERE0008",
    location: { line: 2 },
  });
});

test("UTF-8 on request changes the encoding and its declaration, and nothing else", async () => {
  const output = await rewritten(declared("ISO-8859-1", "<r k='\xe9' />"), [], { encoding: "utf-8" });
  expect(String(output)).toBe("<?xml version='1.0' encoding='UTF-8'?>\n<r k='é' />");
});

test("a string comes back as a string", async () => {
  const out = new StringSerializer({ preserve: true });
  await parse(ODD, out, { preserve: true });
  expect(out.toString()).toBe(ODD);
});

test("a document that has lost its root is refused", async () => {
  const dropping = filter(() => ({ startElement() {}, endElement() {} }));
  await expect(edited("<r/>", dropping)).rejects.toThrow("the root element is missing");
});

test("changed text may keep characters that Big5 has only as a pair", async () => {
  const output = await rewritten(declared("Big5", "<r>\x88\x62</r>"), [onText((text) => `${text}!`)]);
  expect(output).toEqual(declared("Big5", "<r>\x88\x66&#x304;!</r>"));
});
