import { Writable } from "node:stream";
import { JsonLinesWriter, ObjectReceiver, objects, writeJsonLines } from "@x/convert";
import { parse, xmlSource } from "@x/parser";
import { startTag } from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { errorOf, feed, send } from "test-helpers";
import { expect, test } from "vitest";
import { collector } from "./collector.ts";

async function linesOf(xml, path, options, parserOptions) {
  const out = collector();
  await parse(xml, new SelectFilter(new JsonLinesWriter(out.write, options), path), parserOptions);
  return out.text();
}

test.each([
  ["a/@k", '{"@_k":"1"}\n'],
  ["a/text()", '{"#text":"x"}\n{"#text":" "}\n'],
  ["comment()", '{"#comment":"before"}\n{"#comment":"c"}\n'],
  ["processing-instruction()", '{"?t":"some data"}\n'],
  ["a/namespace::p", '{"@_xmlns:p":"u"}\n'],
  ["count(a) div 2", "0.5\n"],
  ["number(a)", "null\n"],
  ["a = 'x '", "true\n"],
  ["string(a/@k)", '"1"\n'],
  ["/", '{"a":{"?t":"","#text":"x ","@_xmlns:p":"u","@_k":"1"}}\n'],
])("what %s gives is a record", async (path, lines) => {
  expect(await linesOf('<!--before--><a k="1" xmlns:p="u">x<!--c--> <?t some data?></a>', path)).toBe(lines);
});

test("loose characters are one record however they are cut, and appended values join as text", () => {
  const found = [];
  const events = [
    ["characters", "a"],
    ["characters", "b"],
    ["startElement", startTag("c")],
    ["append", [1, 2]],
    ["append", 3],
    ["endElement"],
    ["characters", "\n"],
  ];
  send(events, new ObjectReceiver((record) => found.push(record)));
  expect(found).toEqual([{ "#text": "ab" }, { c: "1 2 3" }]);
});

test("an array's name takes any prefix unless it has one, and never wraps the record", async () => {
  const xml = '<a xmlns:p="u"><p:a/><b/><p:b/></a>';
  expect(await linesOf(xml, "/a", { arrays: ["a", "p:b"] })).toBe(
    '{"a":{"p:a":[""],"b":"","p:b":[""],"@_xmlns:p":"u"}}\n',
  );
});

test("__proto__ is a field, and pollutes nothing", async () => {
  const { value } = await objects(xmlSource("<__proto__><__proto__><x>1</x></__proto__></__proto__>")).next();
  expect(JSON.stringify(value)).toBe('{"__proto__":{"__proto__":{"x":"1"}}}');
  expect([Object.getPrototypeOf(value), {}.x]).toEqual([Object.prototype, undefined]);
});

test.each([
  [false, '{"a":', '""', "}"],
  [true, '{"a":[', "", "]}"],
])("depth costs no call stack (preserveOrder: %s)", async (preserveOrder, start, middle, end) => {
  const depth = 30_000;
  const xml = "<a>".repeat(depth) + "</a>".repeat(depth);
  expect(await linesOf(xml, "/a", { preserveOrder }, { maxDepth: depth })).toBe(
    `${start.repeat(depth)}${middle}${end.repeat(depth)}\n`,
  );
});

test("the records before an error reach a slow stream, and the writer can start afresh", async () => {
  let text = "";
  const write = (bytes, _encoding, done) =>
    setTimeout(() => {
      text += bytes;
      done();
    });
  const filter = new SelectFilter(new JsonLinesWriter(new Writable({ write }), { end: false }), "i");
  await expect(parse("<r><i>1</i><i><b>2</b>&</i></r>", filter)).rejects.toMatchObject({
    location: { column: 23 },
  });
  expect(text).toBe('{"i":"1"}\n');
  await parse("<i>3</i>", filter);
  expect(text).toBe('{"i":"1"}\n{"i":"3"}\n');
});

test.each(["<a>&e;</a>", '<a k="&e;"/>'])("text that is unknown is refused: %s", (root) => {
  const xml = `<!DOCTYPE a SYSTEM "d">${root}`;
  expect(errorOf(() => feed(xml, new ObjectReceiver(() => {}))).code).toBe("XML_UNEXPANDED_ENTITY");
});

test.each([{ arrays: "a" }, { maxRecordSize: 0 }, { maxRecordSize: Number.NaN }])(
  "%j is refused",
  (options) => {
    expect(errorOf(() => new ObjectReceiver(() => {}, options)).code).toBe("XML_BAD_OPTION");
  },
);

test("values are written up to a failure, and none waits for the next", async () => {
  const out = collector();
  async function* values() {
    yield { n: 1 };
    await expect.poll(out.text, { interval: 1 }).toBe('{"n":1}\n');
    yield ["\ud800"];
    throw new Error("spoilt");
  }
  await expect(writeJsonLines(values(), out.write)).rejects.toThrow("spoilt");
  expect(out.text()).toBe('{"n":1}\n["\\ud800"]\n');
});

test("values are not read far ahead of a destination, nor after it has failed", async () => {
  let read = 0;
  function* values() {
    for (; ; read++) yield "x".repeat(1000);
  }
  await expect(writeJsonLines(values(), () => Promise.reject(new Error("full")))).rejects.toThrow("full");
  expect(read).toBeLessThan(200);
});

test("a value that holds itself is refused", async () => {
  const circle = {};
  circle.self = circle;
  await expect(writeJsonLines([circle], () => {})).rejects.toThrow("holds itself");
});
