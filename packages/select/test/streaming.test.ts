import { XmlParser, xmlSource } from "@x/parser";
import { Sink, stringValue } from "@x/receiver-core";
import { records, SelectFilter } from "@x/select";
import { Recorder } from "@x/testkit";
import { TreeBuilder } from "@x/tree";
import { errorOf, feed, through } from "test-helpers";
import { expect, test } from "vitest";

const COUNT = 600;
const RECORDS = Array.from(
  { length: COUNT },
  (_, i) => `<i n="${i + 1}"><t>t${i + 1}</t><p>${i % 3}</p></i>\n`,
);
const LARGE = `<r v="2"><head><k>7</k></head>${RECORDS.join("")}</r>`;

function textsOf(xml, path, options, parserOptions) {
  const out = new TreeBuilder();
  feed(xml, new SelectFilter(out, path, options), parserOptions);
  return out.items.map((item) => stringValue(item));
}

function eventsOf(xml, path) {
  const out = new Recorder();
  feed(xml, new SelectFilter(out, path));
  return out.describe().slice(1, -1);
}

test.each([
  ["i/@n", COUNT, "1"],
  ["/r/i[600]/t", 1, "t600"],
  ["i[position() > 598]/t/text()", 2, "t599"],
  ["(//t)[3]", 1, "t3"],
  ["i[last()]/t", 1, "t600"],
  ["(//t)[last()]", 1, "t600"],
  ["i[p = 2]/t", 200, "t3"],
  ["/r[head/k = 7]/i[1]/t", 1, "t1"],
  ["t[ancestor::r/@v = 2][../@n = 5]", 1, "t5"],
  ["t[../p = 1]", 200, "t2"],
  ["p[ancestor::i/t = 't9']", 1, "2"],
  ["i/p[contains(.., 't600')]", 1, "2"],
  ["i/p[. = 2]/..", 200, "t32"],
  ["p[. = 2]/ancestor::i//t", 200, "t3"],
  ["p[. = 2]/preceding-sibling::t", 200, "t3"],
  ["head/following-sibling::i/t", COUNT, "t1"],
  ["k/following::p", COUNT, "0"],
  ["i[preceding-sibling::i[1]/@n = 41]/t", 1, "t42"],
  ["i[@n = 3]/following-sibling::i[2]/t", 1, "t5"],
  ["count(//t)", 1, "600"],
  ["sum(i/p) div count(i[@n])", 1, "1"],
  ["concat(t, ' ', name(i/*[2]), ' ', i/@n = 600)", 1, "t1 p true"],
])("%s holds no more than a record or two", (path, count, first) => {
  const texts = textsOf(LARGE, path, { maxRecordSize: 600 });
  expect([texts.length, texts[0]]).toEqual([count, first]);
});

test.each([
  ["i[last() - 1]/t", "i[last() - 1]", "t599"],
  ["i[@n = //k]/t", "i[@n = //k]", "t7"],
  ["t[. = 't9']/..", "..", "t92"],
  ["i[count(preceding-sibling::i) = 4]/t", "i[count(preceding-sibling::i) = 4]", "t5"],
  ["substring(string-join(t), 1, 4)", "substring(string-join(t), 1, 4)", "t1t2"],
])("%s holds what it must, and past the limit blames %s", (path, step, first) => {
  expect(textsOf(LARGE, path)).toEqual([first]);
  expect(errorOf(() => textsOf(LARGE, path, { maxRecordSize: 5000 }))).toMatchObject({
    code: "XML_BUFFER_LIMIT",
    message: expect.stringContaining(`"${step}" needs over 5000`),
  });
});

test("a match goes out as soon as it is known, however large it is", () => {
  const out = new Recorder();
  const parser = new XmlParser(new SelectFilter(out, "i[@n] | j[k]", { maxRecordSize: 100 }));
  parser.write(`<r><j><k/></j><i n="">${"text".repeat(100)}<b>`);
  expect(out.describe().at(-1)).toBe("startElement b");
});

test("an error of a held record has that record's place", () => {
  const error = errorOf(() =>
    textsOf(`<r>\n<i><t/></i>\n<i>${"<t/>".repeat(99)}</i></r>`, "i[p]", { maxRecordSize: 500 }),
  );
  expect(error.location).toEqual({ line: 3, column: 1 });
});

test("attributes, text and values go as items, and a document as itself", () => {
  const linesOf = (path) => eventsOf("<a k='1'>x<![CDATA[y]]><!--c-->z</a>", path);
  expect(
    linesOf("@k | text() | comment()").map((line) =>
      line.replace(/\{"kind":"(\w+)".*"value":("\w+").*/, "$1 $2"),
    ),
  ).toEqual(['append attribute "1"', 'append text "xy"', 'comment "c"', 'append text "z"']);
  expect(linesOf("count(a) = 1")).toEqual(["append true"]);
  expect(through("<!DOCTYPE a><!--c--><a/>", (next) => new SelectFilter(next, "/"))).toBe(
    "<!DOCTYPE a>\n<!--c-->\n<a/>",
  );
});

test("with nested, each match goes out whole, in the order of their starts", () => {
  const xml = "<a>1<a k='v'>2<a>3</a></a><a>4</a></a>";
  expect(textsOf(xml, "a | @k", { nested: true })).toEqual(["1234", "23", "v", "3", "4"]);
  expect(textsOf(xml, "a", { nested: true, limit: 2 })).toEqual(["1234", "23"]);
  expect(feed(xml, new SelectFilter(new Sink(), "a | @k")).summary).toMatchObject({ count: 1, nested: 4 });
  expect(errorOf(() => textsOf(LARGE, "*", { nested: true, maxRecordSize: 5000 })).code).toBe(
    "XML_BUFFER_LIMIT",
  );
});

test("positions and values start afresh in each document", () => {
  const many = { multipleDocuments: true };
  expect(textsOf("<r><i>1</i><i>2</i></r><r><i>3</i></r>", "(//i)[1]", {}, many)).toEqual(["1", "3"]);
  expect(textsOf("<r><i>1</i><i>2</i></r><r><i>4</i></r>", "sum(i)", {}, many)).toEqual(["3", "4"]);
});

test("nodes outside any document are the children of one", () => {
  const out = new TreeBuilder();
  feed(LARGE, new SelectFilter(new SelectFilter(out, "/t[last() - 1]"), "t"));
  expect(out.items.map((item) => stringValue(item))).toEqual(["t599"]);
});

test("id() knows the DOCTYPE's IDs", () => {
  const xml =
    '<!DOCTYPE r [<!ATTLIST i to CDATA "ID" key ID #IMPLIED>]><r><i key="a" to="b">1</i><i key="b">2</i></r>';
  expect(textsOf(xml, "id(i/@to)")).toEqual(["2"]);
});

test("text that is not known cannot be tested, but can pass", () => {
  const xml = '<!DOCTYPE r SYSTEM "d"><r><i>a&e;</i></r>';
  expect(errorOf(() => textsOf(xml, "i[. = 'a']")).code).toBe("XML_UNEXPANDED_ENTITY");
  expect(eventsOf(xml, "i[not(b)]")).toContain('entityReference "e"');
});

test("a step that looks back keeps its matches while another part of a union waits", async () => {
  const found = [];
  for await (const it of records(xmlSource("<a><b/></a>"), "b/ancestor::a | b[c]"))
    found.push(it.name.localName);
  expect(found).toEqual(["a"]);
});
