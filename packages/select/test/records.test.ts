import { createReadStream } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { events, xmlSource } from "@x/parser";
import { stringValue } from "@x/receiver-core";
import { records } from "@x/select";
import { errorOf, scratch, turn } from "test-helpers";
import { expect, test, vi } from "vitest";

const SHOP = `<shop name="S"><title>T</title>
<book id="1"><title>A</title><price>12.5</price><tag>x</tag><tag>y</tag></book>
<book id="2"><title/><book id="3"/></book></shop>`;

async function all(values, into = []) {
  for await (const value of values) into.push(value);
  return into;
}

test("a field is the first string, a number, a boolean, null or a list, and may look around the record", async () => {
  const onWarning = vi.fn();
  const fields = {
    title: "title",
    price: "number(price)",
    tag: "tag",
    tags: ["tag"],
    cheap: "price < 20",
    shop: "../@name",
    ["__proto__"]: "/shop/title",
  };
  const found = await all(records(xmlSource(SHOP, { onWarning, systemId: "in" }), "book", { fields }));
  expect(found.map(Object.values)).toEqual([
    ["A", 12.5, "x", ["x", "y"], true, "S", "T"],
    ["", Number.NaN, null, [], false, "S", "T"],
  ]);
  expect(onWarning.mock.calls.map(String)).toEqual([
    expect.stringMatching(/^in: the field "tag" .* in 1 record;/),
  ]);
});

test("a field from the header holds only the header", async () => {
  const xml = `<feed><title>T</title>${"<item><id>1</id></item>".repeat(500)}</feed>`;
  const found = await all(
    records(xmlSource(xml), "item", { fields: { id: "id", feed: "../title" }, maxRecordSize: 500 }),
  );
  expect([found.length, found.at(-1)]).toEqual([500, { id: "1", feed: "T" }]);
});

test("without fields it yields nodes or values, and sums up", async () => {
  const books = records(xmlSource(SHOP), "book");
  expect((await all(books)).map((book) => stringValue(book))).toEqual(["A12.5xy", ""]);
  expect(books.summary).toMatchObject({ count: 2, nested: 1 });
  expect(await all(records(xmlSource(SHOP), "book", { nested: true, fields: { id: "@id" } }))).toHaveLength(
    3,
  );
  expect(await all(records(xmlSource(SHOP), "count(book)"))).toEqual([3]);
});

test("a Standard Schema, asynchronous or not, checks and changes each record", async () => {
  const validate = async ({ price }) =>
    price ? { value: Number(price) } : { issues: [{ message: "is required", path: [{ key: "price" }] }] };
  const found = [];
  await expect(
    all(
      records(xmlSource(SHOP), "book", { fields: { price: "price" }, schema: { "~standard": { validate } } }),
      found,
    ),
  ).rejects.toMatchObject({
    code: "XML_BAD_RECORD",
    message: expect.stringContaining("price: is required"),
    location: { line: 3, column: 1 },
  });
  expect(found).toEqual([12.5]);
});

test.each([
  ["a bad byte", Buffer.from("<r><i><t>1</t></i>\n<i><t>\xff</t></i></r>", "latin1"), "XML_BAD_BYTES"],
  ["a record over its limit", `<r><i><t>1</t></i>\n<i><t>${"x".repeat(999)}</t></i></r>`, "XML_BUFFER_LIMIT"],
  ["unknown text", '<!DOCTYPE r SYSTEM "d"><r><i><t>1</t></i>\n<i k="&e;"/></r>', "XML_UNEXPANDED_ENTITY"],
])("%s comes with its place, after the records before it", async (_, xml, code) => {
  const found = [];
  const loop = records(xmlSource(xml), "i", { fields: { t: "t", k: "@k" }, maxRecordSize: 500 });
  await expect(all(loop, found)).rejects.toMatchObject({ code, location: { line: 2 } });
  expect(found).toEqual([{ t: "1", k: null }]);
});

test.each([
  [() => records(xmlSource(""), "a", { fields: { x: "b[" } }), "XPST0003"],
  [() => records(xmlSource(""), "count(a)", { fields: { x: "b" } }), "XPST0003"],
  [() => records(xmlSource(""), "a", { fields: { x: ["b", "c"] } }), "XML_BAD_OPTION"],
  [() => records(xmlSource(""), "a", { schema: {} }), "XML_BAD_OPTION"],
  [() => records("<a/>", "a"), "XML_BAD_CALL"],
])("misuse %# is refused at once", (action, code) => {
  expect(errorOf(action).code).toBe(code);
});

test.each([
  ["records", (input) => records(xmlSource(input), "i")],
  ["events", events],
])("%s reads at the loop's pace, stops when it is left, and reports a missing file", async (_, loopOver) => {
  let chunks = 0;
  const endless = (function* () {
    for (yield "<r>"; ; chunks++) yield "<i/>";
  })();
  const loop = loopOver(endless);
  await loop.next();
  await turn();
  expect(chunks).toBeLessThan(3);
  await loop.return();

  const idle = new PassThrough();
  idle.write("<r><i/>");
  for await (const _ of loopOver(idle)) break;
  expect(idle.destroyed).toBe(true);

  const missing = loopOver(createReadStream(join(scratch(), "absent")));
  await turn();
  await expect(missing.next()).rejects.toMatchObject({ code: "ENOENT" });
});

test("events are data, an end has its start's tag, and an error comes last", async () => {
  const seen = [];
  await expect(all(events("<a>x<!--c--><?p d?><b/></c>"), seen)).rejects.toMatchObject({
    code: "XML_MISMATCHED_TAG",
  });
  expect(
    seen.map(({ type, tag, text, data }) => `${type} ${tag?.name.localName ?? text ?? data}`).slice(1),
  ).toEqual([
    "startElement a",
    "characters x",
    "comment c",
    "processingInstruction d",
    "startElement b",
    "endElement b",
  ]);
});

test("records past the limit are not read, so nothing is said of them", async () => {
  const warnings = [];
  const options = { fields: { b: "b" }, limit: 1, onWarning: (it) => warnings.push(it) };
  const found = [];
  for await (const it of records(xmlSource("<r><i><b>1</b></i><i><b/><b/></i></r>"), "i", options))
    found.push(it);
  expect([found, warnings]).toEqual([[{ b: "1" }], []]);
});
