import { XmlParser } from "@x/parser";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { errorOf } from "test-helpers";
import { expect, test } from "vitest";

/** Each character of a string stands for a byte. */
const bytesOf = (input) => (typeof input === "string" ? Buffer.from(input, "latin1") : input);

function read(input, out, options, size = Infinity) {
  const [bytes, warnings] = [bytesOf(input), []];
  const parser = new XmlParser(out, { ...options, onWarning: (it) => warnings.push(it) });
  for (let at = 0; at < bytes.length; at += size) parser.write(bytes.subarray(at, at + size));
  parser.end();
  return warnings;
}

/** The output, and each warning's kind and place. They must be the same a byte at a time. */
function repaired(input, options) {
  const [whole, cut] = [Infinity, 1].map((size) => {
    const out = new StringSerializer({ declaration: false });
    const warnings = read(input, out, { repair: true, ...options }, size);
    const places = warnings.map(
      ({ code, location }) => `${code.slice(13)} ${location.line}:${location.column}`,
    );
    return [out.toString().trimEnd(), ...places];
  });
  expect(cut).toEqual(whole);
  return whole;
}

const refusalOf = (input, options) => errorOf(() => read(input, new StringSerializer(), options));
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
const U = 'xmlns:u="urn:xmlpipe:undeclared:u"';

test.each([
  ["<a>\x1b[0m</a>", "<a>\ufffd[0m</a>", "CHARACTER 1:4"],
  [
    "<a k='\0'><![CDATA[\xef\xbf\xbf]]></a>",
    '<a k="\ufffd"><![CDATA[\ufffd]]></a>',
    "CHARACTER 1:7",
    "CHARACTER 1:19",
  ],
  ["<a k='&#27;'>&#xD83D;&#65;</a>", '<a k="\ufffd">\ufffdA</a>', "CHARACTER 1:7", "CHARACTER 1:14"],
  ["<a k='&#55357;&#56832;'>&#xD83D;&#xDE00;</a>", '<a k="😀">😀</a>', "SURROGATES 1:7", "SURROGATES 1:25"],
  ["<a>\xc3\xa9\xe4r\xf0\x9f!</a>", "<a>é\ufffdr\ufffd!</a>", "BYTES 1:5", "BYTES 1:7"],
  [utf16("<a>\ud800x</a>"), "<a>\ufffdx</a>", "BYTES 1:4"],
  [
    "<a k='?x&y=1'>R & D&#x;</a>",
    '<a k="?x&amp;y=1">R &amp; D&amp;#x;</a>',
    "AMPERSAND 1:9",
    "AMPERSAND 1:17",
    "AMPERSAND 1:20",
  ],
  ["<a k='1 < 2'/>", '<a k="1 &lt; 2"/>', "LESS_THAN 1:9"],
  ["<a><!-- --x ---></a>", "<a><!-- - -x - --></a>", "COMMENT 1:9"],
  ["<a><u:b u:k='1'/><u:b/></a>", `<a><u:b ${U} u:k="1"/><u:b ${U}/></a>`, "PREFIX 1:4", "PREFIX 1:18"],
  ["<p:a:b xmlns:p='v' :k='1'></p:a:b >", '<p:a_b xmlns:p="v" _k="1"/>', "NAME 1:2", "NAME 1:20"],
  ["<!DOCTYPE a [<!ATTLIST a d CDATA 'v'><!ELEMENT>]>\n<a/>", "<a/>", "DOCTYPE 1:1"],
  ["<!DOCTYPE a [<!ELEMENT a it's>]>\n<a>it's</a>", "<a>it's</a>", "DOCTYPE 1:1"],
  ["<!doctype html><a/>", "<a/>", "DOCTYPE 1:1"],
  ["tool 1.0 <me@example.org>\n<a/>", "<a/>", "PROLOG 1:1"],
  ["<!--c-->\n<?xml version='1.0' encoding='latin1'?><a>\xe9</a>", "<!--c-->\n<a>é</a>", "PROLOG 2:1"],
  ["<a/>\n\0\0<\xff?", "<a/>", "TRAILER 2:1"],
  ["<a><b>x</b><b>y<c k='", "<a><b>x</b><b>y</b></a>", "TRUNCATION 1:22"],
  ["<a>x\xe2\x82", "<a>x</a>", "TRUNCATION 1:6"],
  ["<a/><!-- x", "<a/>", "TRUNCATION 1:5"],
])("%j is refused with the advice to repair it, and repaired", (input, ...expected) => {
  expect(refusalOf(input).message).toContain("`repair`");
  expect(repaired(input)).toEqual(expected);
});

test.each([
  [
    "<a k='&eacute;'>&check;&own;</a>",
    '<a k="é">✓&amp;own;</a>',
    "ENTITY 1:7",
    "ENTITY 1:17",
    "AMPERSAND 1:24",
  ],
  ["<a>\xe4</a>", "<a>\ufffd</a>", "BYTES 1:4"],
  ["<?xml version='1.0' encoding='UTF-16'?><a>\xc3\xa9</a>", "<a>é</a>", "ENCODING 1:1"],
  ["<?xml version='1.0' encoding='US-ASCII'?><a>\xc3\xa9</a>", "<a>é</a>", "ENCODING 1:1"],
  [utf16("<?xml version='1.0' encoding='UTF-8'?><a>é</a>"), "<a>é</a>", "ENCODING 1:1"],
  ["\n<?xml version='1.0'?><a/>", "<a/>", "PROLOG 2:1"],
  [
    "<!DOCTYPE a [<!ENTITY prod 'Tea'><!X>]><a>&prod;</a>",
    "<a>&amp;prod;</a>",
    "DOCTYPE 1:1",
    "AMPERSAND 1:43",
  ],
])("%j can be repaired, though that is not the cure to advise", (input, ...expected) => {
  expect(refusalOf(input).message).not.toContain("`repair`");
  expect(repaired(input)).toEqual(expected);
});

test.each([
  ["<a><b></a>", "XML_MISMATCHED_TAG"],
  ["<a k='1><b j=' 2'/></a>", "XML_BAD_ATTRIBUTE_VALUE"],
  ["<a k='1><b/></a>", "XML_BAD_ATTRIBUTE_VALUE"],
  ["<a><!-- x -- ><b/><!-- y --></a>", "XML_BAD_COMMENT"],
  ["<a/>lost<b/>", "XML_SECOND_ROOT"],
  ["<a></a>lost</a>", "XML_MISMATCHED_TAG"],
  ["<a p:b:c='1' p:b_c='2'/>", "XML_DUPLICATE_ATTRIBUTE"],
  ['{"k": "<a/>"}', "XML_NOT_XML"],
  ["no markup", "XML_NOT_XML"],
  ["<?xml version='1.0'?><a k", "XML_TRUNCATED"],
])("%j has no one plausible reading, and is still refused", (input, code) => {
  expect(refusalOf(input, { repair: true })).toMatchObject({
    code,
    message: expect.not.stringContaining("`repair`"),
  });
});

test("a comment that has swallowed the rest of the file gets no advice that would lose it", () => {
  expect(refusalOf("<a><!-- x <b/></a>\n").message).not.toContain("`repair`");
});

test("what is well-formed is left alone, an entity of an unread DTD too", () => {
  const out = new StringSerializer({ declaration: false });
  const warnings = read("<!DOCTYPE a SYSTEM 'a.dtd'><a>&nbsp;</a>", out, { repair: true });
  expect([out.toString(), warnings.map(({ code }) => code)]).toEqual([
    '<!DOCTYPE a SYSTEM "a.dtd">\n<a>&nbsp;</a>\n',
    ["XML_UNEXPANDED_ENTITY"],
  ]);
});

test("the first five of a kind are told, and then their number", () => {
  const warnings = read(`<a>${"& ".repeat(100)}</a>`, new StringSerializer(), { repair: true }, 3);
  expect([warnings.length, String(warnings[5])]).toEqual([6, expect.stringMatching(/^1:14: .* 100 bare/)]);
});

test("the warning names the elements that were closed", () => {
  const [warning] = read("<run><host>\n<sta", new StringSerializer(), { repair: true });
  expect(warning.message).toMatch(/from line 2, column 1 is dropped.*: run, host$/);
});

test("a last document that is cut short before its root has begun is none", () => {
  expect(repaired("log\n<e/>\n<e/>\n<?xml version='1.0'?><e k", { multipleDocuments: true })).toEqual([
    "<e/>\n<e/>",
    "PROLOG 1:1",
    "TRUNCATION 4:1",
  ]);
});

test("under preserve, only what was repaired is written anew", () => {
  const blocks = [];
  const input =
    "\xef\xbb\xbfhi\r\n<?xml version='1.0' encoding='latin1'?>\r\n<a k = '1' ><b j='<' />R & D<c />&#65;<d";
  read(input, new XmlSerializer((block) => void blocks.push(block), { preserve: true }), {
    repair: true,
    preserve: true,
  });
  expect(String(Buffer.concat(blocks))).toBe(
    "\ufeff<?xml version='1.0' encoding='UTF-8'?>\r\n<a k = '1' ><b j='&lt;'/>R &amp; D<c />&#65;</a>\r\n",
  );
});

test("UTF-16 may be cut inside a character of a keyword", () => {
  expect(repaired(utf16("<a>x<![CD").subarray(0, -1))[0]).toBe("<a>x</a>");
});

test("under preserve, junk may be cut between a CR and its LF", () => {
  const blocks = [];
  const out = new XmlSerializer((block) => void blocks.push(block), { preserve: true });
  read("<a/>x\r\n\0", out, { repair: true, preserve: true }, 1);
  expect(String(Buffer.concat(blocks))).toBe("<a/>");
});

test("an instruction outside the root is no junk, whatever script its name is in", () => {
  expect(repaired(Buffer.from("<?é?><r/><?Σ 73?>"))).toEqual(["<?é?>\n<r/>\n<?Σ 73?>"]);
});

test("a name that is read again while its tag is unfinished is told of once", () => {
  expect(repaired("<r><a :k='1'/></r>")).toEqual(['<r><a _k="1"/></r>', "NAME 1:7"]);
});
