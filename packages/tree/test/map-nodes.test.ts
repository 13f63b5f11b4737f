import { parse } from "@x/parser";
import { getAttribute, pipe, stringValue } from "@x/receiver-core";
import { SelectFilter, within } from "@x/select";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { checkFilter, Recorder } from "@x/testkit";
import {
  child,
  element,
  mapChildren,
  mapNodes,
  TreeBuilder,
  withAttributes,
  withChild,
  withContent,
} from "@x/tree";
import { errorOf, feed, send, through, turn } from "test-helpers";
import { describe, expect, test } from "vitest";

const select = (path, stage) => (next) => new SelectFilter(stage(next), path);
const later = (fn) => async (node) => {
  // Earlier records take longer.
  for (let i = Number(stringValue(node)); i < 4; i++) await turn();
  return fn(node);
};

/** What was written, and the failure if there was one. */
async function outcomeOf(input, stage) {
  let text = "";
  const write = (bytes) => {
    text += new TextDecoder().decode(bytes);
  };
  const out = new XmlSerializer(write, { declaration: false });
  const error = await parse(input, stage(out)).catch((failure) => failure);
  return { text: text.replaceAll("\n", ""), error };
}

test.each([
  ["b", (b) => withChild(b, "c", 1), '<b k="v">x<c>1</c></b><b>y<c>1</c></b>'],
  ["b", (b) => ({ ...b, children: [element("c")] }), '<b k="v"><c/></b><b><c/></b>'],
  ["b", () => [element("c"), null, ["<"]], "<c/>&lt;<c/>&lt;"],
  ["b", stringValue, "xy"],
  ["b", () => null, ""],
  ["b", () => [], ""],
  ["b/text()", (text) => text.value.toUpperCase(), '<b k="v">X</b><b>Y</b>'],
  ["@k", ({ value }) => `${value}"`, '<b k="v&quot;">x</b><b>y</b>'],
  ["@k", () => "", '<b k="">x</b><b>y</b>'],
  ["@k", () => null, "<b>x</b><b>y</b>"],
])("at %s, %s is done at once", (path, fn, expected) => {
  expect(through('<a xmlns="u"><b k="v">x</b><b>y</b>.</a>', within(path, mapNodes(fn)))).toBe(
    `<a xmlns="u">${expected}.</a>`,
  );
});

test("each kind of item is given, and one that came whole goes on as itself", () => {
  const [kinds, item] = [[], element("e")];
  const note = (node) => kinds.push(node.kind ?? node) && node;
  const out = new TreeBuilder();
  const events = [
    ["characters", "a"],
    ["characters", "b"],
    ["comment", "c"],
    ["characters", "d"],
    ["append", [1, item]],
  ];
  send([...events, ["characters", "f"]], mapNodes(note)(out));
  expect(kinds).toEqual(["text", "comment", "text", 1, "element", "text"]);
  expect([out.items.map((it) => stringValue(it)), out.items[4] === item]).toEqual([
    ["ab", "c", "d", "1", "", "f"],
    true,
  ]);
});

test("what is untouched goes on as the very events, and a document keeps its DOCTYPE", () => {
  const xml = '<!--1--><!DOCTYPE a><!--2--><a k="1" l="2"><b>x<![CDATA[<]]></b><c><d/></c></a>';
  const edit = (a) => withAttributes(withChild(a, "c", child(a, "c").children, "new"), { l: 3 });
  const stage = mapNodes((document) => mapChildren(document, "a", edit));
  expect(through(xml, stage)).toBe(through(xml.replace('"2"', '"3"').replace("<d/>", "<d/>new")));
  const out = new Recorder();
  const source = feed(xml, new Recorder()).events.slice(1, -1);
  const tagsOf = (events) => events.filter(([method]) => method === "startElement").map(([, tag]) => tag);
  send(source, pipe(stage, out));
  const [before, after] = [source, out.events].map(tagsOf);
  expect(after.map((tag, i) => tag === before[i])).toEqual([false, true, true, true]);
  expect([
    after[0].attributes[0] === before[0].attributes[0],
    after[0].location === before[0].location,
  ]).toEqual([true, true]);
});

describe.each([
  ["after select", (stage) => select("b", stage), ""],
  ["within", (stage) => within("b", stage), "<a>"],
  ["within, three at once", (stage) => within("b", stage, { concurrency: 3 }), "<a>"],
])("%s", (_, around, start) => {
  const XML = "<a><b>1</b><b>2</b>\n<b>3</b><b>4</b></a>";
  const TWO = `${start}<b>1</b><b>2</b>`;
  const cause = new Error("no such row");
  const failing = (b) => {
    if (stringValue(b) === "3") throw cause;
    return b;
  };

  test("order is kept, also if only some calls wait", async () => {
    const double = (b) => withContent(b, stringValue(b) * 2);
    const mixed = (b) => (stringValue(b) % 2 ? later(double)(b) : double(b));
    for (const fn of [later(double), mixed])
      expect((await outcomeOf(XML, around(mapNodes(fn)))).text).toContain("<b>2</b><b>4</b><b>6</b><b>8</b>");
  });

  test.each([
    ["throws", failing],
    ["rejects", later(failing)],
    ["throws behind calls that wait", (b) => (stringValue(b) === "3" ? failing(b) : later(failing)(b))],
  ])("a callback that %s fails after the records before it", async (_, fn) => {
    const { text, error } = await outcomeOf(XML, around(mapNodes(fn)));
    expect([text, error]).toMatchObject([
      TWO,
      { code: "XML_BAD_RECORD", cause, location: { line: 2, column: 1 } },
    ]);
  });

  test.each([
    ["<b>3</c>", "XML_MISMATCHED_TAG"],
    [`<b>${"3".repeat(99)}</b></a>`, "XML_BUFFER_LIMIT"],
  ])("so does %s", async (rest, code) => {
    const stage = mapNodes(later(failing), { maxRecordSize: 100 });
    const { text, error } = await outcomeOf(`<a><b>1</b><b>2</b>\n${rest}`, around(stage));
    expect([text, error]).toMatchObject([TWO, { code, location: { line: 2 } }]);
  });

  test("the source waits for a slow callback", async () => {
    let [read, done, lead] = [0, 0, 0];
    async function* input() {
      yield "<a>";
      for (; read < 20; read++) yield "<b/>";
      yield "</a>";
    }
    const slow = async (b) => {
      await turn();
      lead = Math.max(lead, read - done++);
      return b;
    };
    await outcomeOf(input(), around(mapNodes(slow)));
    expect([done, lead <= 4]).toEqual([20, true]);
  });
});

test("as many calls as `concurrency` are in flight", async () => {
  let [running, most] = [0, 0];
  const count = async (b) => {
    most = Math.max(most, ++running);
    await turn();
    running--;
    return b;
  };
  await outcomeOf(`<a>${"<b/>".repeat(40)}</a>`, within("b", mapNodes(count), { concurrency: 16 }));
  expect(most).toBe(16);
});

test("a result that comes after an abort is dropped, and no more calls are made", async () => {
  const [out, seen] = [new Recorder(), []];
  const filter = mapNodes(async (item) => seen.push(item))(out);
  filter.open();
  filter.append(["a", "b"]);
  filter.abort(new Error("cut"));
  await turn();
  expect([out.describe(), seen]).toEqual([["open", "abort"], ["a"]]);
});

test.each([
  [() => {}, "return the node to keep it"],
  [() => ({ id: 1 }), "not an item"],
  [(b) => ({ ...b, children: [element("c"), "text"] }), "use withContent()"],
  [(b) => withContent(b, element("q:c")), 'the prefix of "q:c"'],
  [(b) => b.children.push(element("c")) && b, "not extensible"],
])("the result of %s is refused, and none of it is sent", (fn, message) => {
  const out = new Recorder();
  const error = errorOf(() => feed("<a>\n<b/></a>", select("b", mapNodes(fn))(out)));
  expect(error).toMatchObject({
    code: "XML_BAD_RECORD",
    message: expect.stringContaining(message),
    location: { line: 2 },
  });
  expect(out.describe()).toEqual(["open", "abort"]);
});

test("depth costs no call stack", () => {
  const xml = `<a k="1">${"<a>".repeat(20_000)}x${"</a>".repeat(20_001)}`;
  const out = new StringSerializer({ declaration: false });
  const stage = mapNodes((a) => withAttributes(a, { k: Number(getAttribute(a, "k")) + 1 }));
  feed(xml, select("/a", stage)(out), { maxDepth: 30_000 });
  expect(out.toString().trimEnd() === xml.replace("1", "2")).toBe(true);
});

test("it keeps the contract", async () => {
  const copy = (node) => (node.children ? { ...node, children: node.children.map(copy) } : node);
  await checkFilter(mapNodes(copy), { onWarning() {} });
});
