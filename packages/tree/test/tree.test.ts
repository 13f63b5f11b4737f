import { Outputter } from "@x/outputter";
import { attribute, nodeName, ProxyReceiver, ReceiverOption, startTag, stringValue } from "@x/receiver-core";
import { checkFilter, documents, play, Recorder, sequences } from "@x/testkit";
import { TreeBuilder, TreeReceiver } from "@x/tree";
import fc from "fast-check";
import { errorOf, feed, rootOf, send } from "test-helpers";
import { expect, test } from "vitest";

function treeEvents(...events) {
  const out = new Recorder();
  send(events, new TreeReceiver(out));
  return out;
}
const lines = (...events) =>
  treeEvents(...events)
    .describe()
    .slice(1, -1);

test("it keeps the contract", () => checkFilter((next) => new TreeReceiver(next), { inputs: sequences() }));

test("adjacent atomic values are spaced, and nothing else is", () => {
  expect(
    lines(
      ["append", 1],
      ["append", ["a", [true, 2n]]],
      ["characters", "x"],
      ["append", 3],
      ["comment", ""],
      ["append", 4],
    ),
  ).toEqual(['characters "1 a true 2x3"', 'comment ""', 'characters "4"']);
});

test("appended and nested documents are replaced by their children, and empty text is dropped", () => {
  const [document] = feed("<a/>", new TreeBuilder()).items;
  expect(
    lines(["startDocument"], ["startDocument"], ["append", document], ["endDocument"], ["endDocument"]),
  ).toEqual(["startDocument", "startElement a", "endElement", "endDocument"]);
  expect(lines(["append", document])).toEqual(["startElement a", "endElement"]);
  expect(treeEvents(["characters", ""], ["append", ""]).events).toHaveLength(2);
});

test("an element brings the namespaces that the properties ask for", () => {
  const [inner] = rootOf('<a xmlns:unused="1" xmlns:p="2"><p:b xmlns:own="3"/></a>').children;
  const prefixes = (properties) =>
    Object.keys(treeEvents(["append", inner, undefined, properties]).events[1][1].namespaces.toJSON()).sort();
  expect(prefixes(ReceiverOption.ALL_NAMESPACES)).toEqual(["own", "p", "unused"]);
  expect(prefixes(ReceiverOption.LOCAL_NAMESPACES)).toEqual(["own", "p"]);
});

test.each([
  [() => 1, "XTDE0450"],
  [new Map(), "XTDE0450"],
  [{ kind: "namespace", prefix: "p", uri: "u" }, "XTDE0410"],
])("%s cannot be content", (item, code) => {
  expect(errorOf(() => treeEvents(["startElement", startTag("a")], ["append", item])).code).toBe(code);
});

test("a tree 100,000 deep is built and walked", () => {
  const root = rootOf("<a>".repeat(100_000) + "</a>".repeat(100_000), { maxDepth: Infinity });
  expect(treeEvents(["append", root]).events).toHaveLength(200_002);
});

test("a built tree gives its events again", () => {
  fc.assert(
    fc.property(documents(), (events) => {
      const plain = events
        .slice(1, -1)
        .map((event) => (event[0] === "characters" ? event.slice(0, 2) : event));
      expect(lines(["append", send(events, new TreeBuilder()).items])).toEqual(lines(...plain));
    }),
  );
});

test("nodes are frozen, and can be handed over one at a time", () => {
  const items = [];
  const builder = send(
    [
      ["characters", "a"],
      ["characters", "b"],
      ["append", 1],
      ["startElement", startTag("e")],
      ["append", [1, 2]],
      ["endElement"],
    ],
    new TreeBuilder((item) => items.push(item)),
  );
  expect(items).toMatchObject([
    { kind: "text", value: "ab" },
    1,
    { kind: "element", children: [{ value: "1 2" }] },
  ]);
  expect([builder.items, Object.isFrozen(items[2]), Object.isFrozen(items[2].children)]).toEqual([
    [],
    true,
    true,
  ]);
  expect(errorOf(() => send([["endElement"]], new TreeBuilder())).code).toBe("XML_BAD_CALL");
});

test("a builder keeps the items of streams that closed, and drops what a failed one left", () => {
  const builder = feed("<a>1</a>", new TreeBuilder());
  errorOf(() => feed("<a>2</a><a>3<b>4<!--", builder, { multipleDocuments: true }));
  expect(builder.items.map((item) => stringValue(item))).toEqual(["1", "2"]);
  errorOf(() => send([["append", 5], ["startDocument"]], builder));
  feed("<a>6</a>", builder);
  expect(builder.items.map((item) => stringValue(item))).toEqual(["1", "6"]);
});

test("a tree receiver starts afresh when it is opened", () => {
  const out = new Recorder();
  const receiver = new TreeReceiver(out);
  errorOf(() => send([["startDocument"], ["append", 1], ["characters", undefined]], receiver));
  send([["append", 1]], receiver);
  out.events.length = 0;
  send([["append", 2], ["startDocument"], ["endDocument"]], receiver);
  expect(out.describe()).toEqual(["open", 'characters "2"', "startDocument", "endDocument", "close"]);
});

test("a number is its value in a tree, and undefined is refused", () => {
  const build = (value, text) => {
    const tag = startTag("a", { attributes: [{ ...attribute("k", ""), value }] });
    return send([["startElement", tag], ["characters", text], ["endElement"]], new TreeBuilder()).items[0];
  };
  expect(build(7, 5)).toMatchObject({ attributes: [{ value: "7" }], children: [{ value: "5" }] });
  expect(errorOf(() => build(undefined, "")).code).toBe("XML_BAD_CALL");
  expect(errorOf(() => build("", undefined)).code).toBe("XML_BAD_CALL");
});

test.each([
  [[1, () => 1], ['characters "1 2"']],
  [{ kind: "document", children: [{ kind: "text", value: undefined }] }, ['characters "2"']],
])("a document goes on and ends after an error in append was caught %#", (item, content) => {
  const out = new Recorder();
  const receiver = new TreeReceiver(out);
  receiver.startDocument();
  errorOf(() => receiver.append(item));
  play([["append", 2], ["endDocument"], ["startDocument"]], receiver);
  expect(out.describe()).toEqual(["startDocument", ...content, "endDocument", "startDocument"]);
});

test.each([
  ["directly", (outputter) => outputter],
  ["behind a proxy", (outputter) => new ProxyReceiver(outputter)],
])("attribute and namespace nodes reach an Outputter %s", (_, wrap) => {
  const out = new Recorder();
  const nodes = [
    { kind: "attribute", name: nodeName("k"), value: "v" },
    { kind: "namespace", prefix: "p", uri: "u" },
  ];
  send(
    [["startElement", startTag("a")], ["append", [nodes, 1]], ["endElement"]],
    new TreeReceiver(wrap(new Outputter(out))),
  );
  expect(out.describe().slice(1, 3)).toEqual(['startElement a xmlns:p="u" k="v"', 'characters "1"']);
});

test("values on the two sides of an end tag are not spaced", () => {
  const [start, end] = [["startElement", startTag("a")], ["endElement"]];
  const events = [start, start, ["append", 1], end, ["append", 2], end];
  expect(lines(...events)).toContain('characters "2"');
  expect(stringValue(send(events, new TreeBuilder()).items[0])).toBe("12");
});

test("only a builder's top level takes items whole", () => {
  const builder = new TreeBuilder();
  expect([builder.handlesAppend(), new TreeReceiver(builder).handlesAppend()]).toEqual([true, false]);
  builder.startDocument();
  expect(builder.handlesAppend()).toBe(false);
});
