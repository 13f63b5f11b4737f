import { readdirSync, readFileSync } from "node:fs";
import { Canonicalizer } from "@x/c14n";
import { htmlEntities } from "@x/parser/html-entities";
import { Sink } from "@x/receiver-core";
import { Recorder } from "@x/testkit";
import { chunksOf, errorOf, feed, linesOf } from "test-helpers";
import { describe, expect, test } from "vitest";

const fixtures = new URL("fixtures/", import.meta.url);
const REFUSALS = {
  "bare-amp.xml": "XML_BAD_REFERENCE",
  "concatenated.xml": "XML_SECOND_ROOT",
  "control-char.xml": "XML_BAD_CHARACTER",
  "dup-attr.xml": "XML_DUPLICATE_ATTRIBUTE",
  "html-entity.xml": "XML_UNDECLARED_ENTITY",
  "space-before-decl.xml": "XML_LEADING_WHITESPACE",
};

function canonical(chunks) {
  const blocks = [];
  feed(chunks, new Canonicalizer((bytes) => blocks.push(bytes), { comments: true }));
  return Buffer.concat(blocks).toString();
}

test.each(readdirSync(fixtures).filter((name) => name.endsWith(".xml")))(
  "%s, at every split point",
  (name) => {
    const bytes = readFileSync(new URL(name, fixtures));
    const expected = REFUSALS[name] ?? readFileSync(new URL(name.replace(".xml", ".c14n"), fixtures), "utf8");
    const outcomes = new Set();
    // The one long fixture repeats itself, so its ends show every kind of cut.
    for (let at = 0; at <= bytes.length; at = at === 300 ? bytes.length - 300 : at + 1) {
      const chunks = [bytes.subarray(0, at), bytes.subarray(at)];
      outcomes.add(REFUSALS[name] ? errorOf(() => canonical(chunks)).code : canonical(chunks));
    }
    expect([...outcomes]).toEqual([expected]);
  },
);

describe("an error has its code, place and cure, however the input is cut", () => {
  test.each([
    ["", "XML_EMPTY", "1:1", "root element"],
    ["<!--c-->\n", "XML_TRUNCATED", "2:1", "cut short"],
    ["<a>\n <b x='1'\n y='2'>text", "XML_TRUNCATED", "3:12", "<b> from line 2, column 2"],
    ["<a><![CDATA[x]]", "XML_TRUNCATED", "1:14", "CDATA"],
    ["<!DOCTYPE a [<!ENTITY e 'x>]><a/>", "XML_TRUNCATED", "1:26", "closing '"],
    ["<a>\r\n é<b>\r</a>", "XML_MISMATCHED_TAG", "3:1", "<b> from line 2, column 3"],
    ["<a/></a>", "XML_MISMATCHED_TAG", "1:5", "no start tag"],
    ["<a>🌲 & b</a>", "XML_BAD_REFERENCE", "1:6", "&amp;"],
    ["<a k='é&#X41;'/>", "XML_BAD_REFERENCE", "1:8", "&#xE9;"],
    ["<a>&nbsp;</a>", "XML_UNDECLARED_ENTITY", "1:4", "htmlEntities"],
    ["<a>&constructor;</a>", "XML_UNDECLARED_ENTITY", "1:4", "not declared"],
    ["<a/>\n<b/>", "XML_SECOND_ROOT", "2:1", "multipleDocuments"],
    ["<a/>x", "XML_TEXT_OUTSIDE_ROOT", "1:5", "after the root"],
    ["\n\n<?xml version='1.0'?><a/>", "XML_LEADING_WHITESPACE", "3:1", "allowLeadingWhitespace"],
    ["<?xml encoding='UTF-8'?><a/>", "XML_BAD_DECLARATION", "1:1", "version"],
    ["<a><?xml version='1.0'?></a>", "XML_BAD_DECLARATION", "1:4", "very start"],
    ['{"a": 1}', "XML_NOT_XML", "1:1", "JSON"],
    ["PK\x03\x04....", "XML_NOT_XML", "1:1", "zip"],
    ["<a>1 < 2</a>", "XML_SYNTAX", "1:7", "&lt;"],
    ["<a k=v/>", "XML_SYNTAX", "1:6", "quoted"],
    ["<a k='1'm='2'/>", "XML_SYNTAX", "1:9", "white space"],
    ["<a>]]></a>", "XML_SYNTAX", "1:4", "]]&gt;"],
    ["<a k='x<y'/>", "XML_BAD_ATTRIBUTE_VALUE", "1:8", "&lt;"],
    ["<a><!-- x -- y --></a>", "XML_BAD_COMMENT", "1:11", "space"],
    ["<a>x\ufffe</a>", "XML_BAD_CHARACTER", "1:5", "U+FFFE"],
    ["<a><1b/></a>", "XML_BAD_NAME", "1:5", 'start with "1"'],
    ["<a b:c:d=''/>", "XML_BAD_NAME", "1:4", "one colon"],
    ["<a>\n<p:b k='1'/></a>", "XML_UNBOUND_PREFIX", "2:1", "xmlns:p"],
    ["<a xmlns:p=''/>", "XML_BAD_NAMESPACE", "1:4", "unbind"],
    ["<a xmlns:p='u' xmlns:q='u' p:k='' q:k=''/>", "XML_DUPLICATE_ATTRIBUTE", "1:1", "Q{u}k"],
    ["<!DOCTYPE a [\n<!ELEMENT a (b,c|d)>]><a/>", "XML_BAD_DTD", "2:17", '"|"'],
    ["<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>", "XML_UNBALANCED_ENTITY", "1:36", "&e;"],
    ["<!DOCTYPE a [<!ENTITY e '&e;'>]><a k='&e;'/>", "XML_RECURSIVE_ENTITY", "1:39", "itself"],
    // Disagreements with libxml2 that fuzzing has shown, where the specifications are on our side.
    ["<?xml version='1.'?><a/>", "XML_BAD_DECLARATION", "1:1", "version"],
    ["<!DOCTYPE a [<!ENTITY u SYSTEM 'u' NDATA >]><a/>", "XML_BAD_DTD", "1:42", "a name"],
    ["<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA ''>]><a/>", "XML_BAD_NAMESPACE", "1:45", "unbind"],
  ])("%j", (xml, code, place, cure) => {
    const bytes = Buffer.from(xml);
    for (const input of [bytes, chunksOf(bytes, 1), chunksOf(bytes, 7)]) {
      const error = errorOf(() => feed(input, new Sink(), { systemId: "in.xml" }));
      expect([error.code, String(error).split(": ")[0]]).toEqual([code, `in.xml:${place}`]);
      expect(error.message).toContain(cure);
    }
  });
});

test.each([
  ["<!DOCTYPE a [<!ENTITY e '<![CDATA[&p:q;]]>'>]><a>&e;</a>", "<a>&amp;p:q;</a>"],
  ["<a/><?p?>", "<a></a>\n<?p?>"],
  ["<?xml version='1.0' encoding='UTF_8'?><a>é</a>", "<a>é</a>"],
  ["<!DOCTYPE a [<!ENTITY e 'x&#13;y\r\nz'>]><a k='&e;'>&e;</a>", '<a k="x y z">x&#xD;y\nz</a>'],
  ["<!DOCTYPE a [<!ENTITY u SYSTEM 'u#f'><!ATTLIST a i ID ' n '>]><a><a/></a>", '<a i="n"><a i="n"></a></a>'],
])("fuzzing has shown that %j must be read", (xml, expected) => {
  expect(canonical(Buffer.from(xml))).toBe(expected);
});

test("the internal subset gives entities, defaults, types, notations and unparsed entities", () => {
  const subset = `<!ENTITY % p "<!ENTITY e 'x<b/>'>">%p;<!NOTATION n PUBLIC ' p  q '><!ENTITY u SYSTEM 's' NDATA n><!ATTLIST a t NMTOKENS #IMPLIED xmlns CDATA 'd' k CDATA ' v '>`;
  expect(linesOf(`<!DOCTYPE a [${subset}]><a t=' 1  2 '>w&e;</a>`)).toEqual([
    `docType ${JSON.stringify({ name: "a", internalSubset: subset, notations: [{ name: "n", publicId: "p q" }] })}`,
    "setUnparsedEntity u s",
    'startElement {d}a xmlns="d" t="1 2" k=" v "',
    'characters "wx"',
    'startElement {d}b xmlns="d"',
    "endElement",
    "endElement",
  ]);
});

test("a reference that cannot be expanded is reported, in content and in attributes", () => {
  const warnings = [];
  const xml =
    "<!DOCTYPE a SYSTEM 'a.dtd' [<!ENTITY x SYSTEM '/etc/passwd'>%p;<!ENTITY late 'no'>]><a k='1&u;'>&x;&x;&late;</a>";
  const { events } = feed(xml, new Recorder(), {
    onWarning: (warning) => warnings.push(warning.message.split(" ")[0]),
  });
  expect(warnings).toEqual(["%p;", "&u;", "&x;", "&late;"]);
  expect(events.filter(([method]) => method === "entityReference").map(([, name]) => name)).toEqual([
    "x",
    "x",
    "late",
  ]);
  expect(events[3][1].attributes[0]).toMatchObject({ value: "1&u;", references: [{ name: "u", offset: 1 }] });
  expect(
    errorOf(() => linesOf("<?xml version='1.0' standalone='yes'?><!DOCTYPE a SYSTEM 'a'><a>&u;</a>")).code,
  ).toBe("XML_UNDECLARED_ENTITY");
});

test("locations stay right after their chunk has gone", () => {
  const xml = `<a>${"\n  <b k='é🌲'/>é<c/>".repeat(20_000)}</a>`;
  const tags = feed(chunksOf(Buffer.from(xml), 1000), new Recorder()).events.filter(
    ([method]) => method === "startElement",
  );
  const wrong = tags
    .slice(1)
    .filter(([, { location }], i) => location.line !== 2 + (i >> 1) || location.column !== (i % 2 ? 15 : 3));
  expect([tags.length, wrong]).toEqual([40_001, []]);
  expect(tags[5][1].namespaces).toBe(tags[0][1].namespaces);
});

test("an error on one long line has its column and the text around it", () => {
  const error = errorOf(() => feed(`<a>${"é".repeat(300_000)}&x y</a>`, new Sink()));
  expect([error.location.column, error.excerpt.before.at(-1), error.excerpt.after]).toEqual([
    300_004,
    "é",
    "&x y</a>",
  ]);
});

test("text comes whole up to 1 Mi characters, and then in the same pieces for any chunks", () => {
  const lengths = (input) =>
    feed(input, new Recorder())
      .events.filter(([method]) => method === "characters")
      .map(([, text]) => text.length);
  expect(lengths(`<a>${"x&amp;".repeat(2 ** 19)}</a>`)).toEqual([2 ** 20]);
  const long = `<a>x${"🌲".repeat(2 ** 19 + 5)}</a>`;
  for (const input of [long, chunksOf(long, 999), chunksOf(Buffer.from(long), 4099)])
    expect(lengths(input)).toEqual([2 ** 20 - 1, 12]);
});

test("the opt-ins read near misses", () => {
  expect(linesOf("<a k='&eacute;'>&nbsp;&LT;</a>", { entities: htmlEntities }).slice(0, 2)).toEqual([
    'startElement a k="é"',
    'characters "\u00a0<"',
  ]);
  expect(
    linesOf(Buffer.from("\n<?xml version='1.0' encoding='latin1'?><é/>", "latin1"), {
      allowLeadingWhitespace: true,
    })[0],
  ).toBe("startElement é");
  const stream = "<!DOCTYPE a [<!ATTLIST a k CDATA 'v'>]><a/>\n\ufeff<?xml version='1.0'?><a/><b/>";
  expect(linesOf(stream, { multipleDocuments: true }).filter((line) => line.startsWith("start"))).toEqual([
    'startElement a k="v"',
    "startDocument",
    "startElement a",
    "startDocument",
    "startElement b",
  ]);
});
