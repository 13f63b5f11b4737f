import { nodeName, Sink, startTag } from "@x/receiver-core";
import { checkFilter, Recorder, sequences } from "@x/testkit";
import { TreeBuilder, TreeReceiver } from "@x/tree";
import { TypeCheckingFilter } from "@x/type-check";
import { errorOf, feed, rootOf, send } from "test-helpers";
import { expect, test } from "vitest";

function requiring(type, next = new Sink()) {
  const filter = new TypeCheckingFilter(next, { namespaces: { p: "u" } });
  filter.setRequiredType(type, "the orders");
  return filter;
}

const typed = (type) => ({ kind: "atomic", type, value: "1" });
const element = (name, type) => [
  ["startElement", startTag(name, { type })],
  ["comment", "inner"],
  ["endElement"],
];
const appended = (...items) => items.map((item) => ["append", item]);
const document = (...events) => [["startDocument"], ...events, ["endDocument"]];
const documentNode = (xml) => appended(feed(xml, new TreeBuilder()).items[0]);
const attributeNode = { kind: "attribute", name: nodeName("k"), value: "" };

test("it keeps the contract, and uses type annotations", async () => {
  // It is meant to change nothing, which the kit would warn of.
  await checkFilter((next) => requiring("item()*", next), { inputs: sequences(), onWarning() {} });
  expect(requiring("item()").usesTypeAnnotations()).toBe(true);
});

test.each([
  ["empty-sequence()", [["characters", ""]], appended(1)],
  ["item()", appended(new Map()), appended([1, 2])],
  ["node()?", [], appended("a")],
  [
    "text()",
    [
      ["characters", "a"],
      ["characters", "b"],
    ],
    [
      ["characters", "a"],
      ["comment", ""],
    ],
  ],
  [
    "comment()+",
    [
      ["comment", ""],
      ["comment", ""],
    ],
    [],
  ],
  ["processing-instruction('p')", [["processingInstruction", "p", ""]], [["processingInstruction", "q", ""]]],
  ["namespace-node()", appended({ kind: "namespace", prefix: "", uri: "u" }), appended(attributeNode)],
  ["attribute(k, xs:untypedAtomic)", appended(attributeNode), appended({ ...attributeNode, type: "xs:int" })],
  [
    "element(order)+",
    [...element("order"), ...appended(rootOf("<order/>"))],
    element(nodeName("order", "u")),
  ],
  ["element(p:a)", element(nodeName("q:a", "u")), element("a")],
  ["element(Q{u}*)", element(nodeName("b", "u")), element("b")],
  ["element(p:*)", element(nodeName("b", "u")), element("b")],
  ["element(*:a)*", element(nodeName("a", "v")), element("b")],
  [" element( * , xs:decimal? ) ", element("a", "xs:byte"), element("a")],
  ["element(a, p:money)", element("a", "Q{u}money"), element("a", "xs:decimal")],
  ["document-node()", document(...element("a"), ...element("b")), element("a")],
  ["document-node()", document(["characters", "a"]), [...document(["characters", "a"]), ["characters", "b"]]],
  [
    "text()",
    [
      ["characters", "a"],
      ["entityReference", "e"],
    ],
    [
      ["entityReference", "e"],
      ["comment", ""],
    ],
  ],
  ["element()", element("a"), [...element("a"), ["entityReference", "e"]]],
  ["document-node(element(a))", document(["comment", ""], ...element("a")), document(...element("b"))],
  ["document-node(element(a))", documentNode("<?p?><a/>"), documentNode("<b/>")],
  [
    "document-node(element())+",
    [...document(...element("a")), ...document(...element("b"))],
    document(...element("a"), ...element("a")),
  ],
  ["document-node(element(*))", document(...element("a")), document()],
  ["document-node(element())", document(...element("a")), document(["characters", "x"], ...element("a"))],
  ["xs:decimal*", appended(1n, typed("xs:unsignedByte")), appended(1.5)],
  ["xs:string", appended(typed("xs:ID")), appended(typed("xs:untypedAtomic"))],
  ["xs:token", appended(typed("xs:language")), appended("a")],
  ["xs:numeric+", appended(1, 1n, typed("xs:float")), appended(true)],
  ["xs:anyAtomicType+", appended(true, typed("Q{u}own")), [["characters", "a"]]],
  ["function(*)+", appended(() => 1, new Map()), appended(1)],
  ["map(*)", appended(new Map()), appended(() => 1)],
])("%s", (type, good, bad) => {
  send(good, requiring(type));
  expect(errorOf(() => send(bad, requiring(type))).code).toBe("XPTY0004");
});

test("too many is refused at once, and too few on close", () => {
  const [many, few] = [new Recorder(), new Recorder()];
  errorOf(() => send(appended(1, 2), requiring("item()?", many)));
  errorOf(() => send([], requiring("item()", few)));
  expect([many.describe(), few.describe()]).toEqual([
    ["open", "append 1"],
    ["open", "abort"],
  ]);
});

test("an error has the role, what was expected, what came, and where", () => {
  expect(String(errorOf(() => feed("\n <b xmlns='u'/>", requiring("document-node(element(a))"))))).toBe(
    "2:2: the orders must be document-node(element(a)), but item 1 is a document that holds element(Q{u}b)",
  );
});

test.each([
  ["element(", "XPST0003"],
  ["item()++", "XPST0003"],
  ["array(*)", "XPST0003"],
  ["", "XPST0003"],
  ["order", "XPST0051"],
  ["xs:intger", "XPST0051"],
  ["xs:untyped", "XPST0051"],
  ["element(q:a)", "XPST0081"],
])("the type %j is refused", (type, code) => {
  expect(errorOf(() => requiring(type)).code).toBe(code);
});

test("open starts afresh, with the same required type", () => {
  const filter = requiring("document-node(element(a))");
  errorOf(() => feed("<a><b>", filter));
  expect(errorOf(() => feed("<b/>", filter)).message).toContain("item 1 is a document that holds element(b)");
  feed("<a/>", feed("<a/>", filter));
  const text = requiring("text()");
  send([["characters", "b"]], send([["characters", "a"]], text));
});

test("an error without a place of its own has that of the required type", () => {
  const filter = new TypeCheckingFilter(new Sink());
  filter.setRequiredType("document-node(element(a))", "it", { systemId: "rules", line: 7, column: 3 });
  for (const events of [[], element("b")])
    expect(String(errorOf(() => send(events, filter)))).toMatch(/^rules:7:3: /);
  expect(String(errorOf(() => feed("<b/>", filter)))).toMatch(/^1:1: /);
});

test("it asks for items whole, whatever follows it", () => {
  expect(requiring("item()", new TreeReceiver(new Sink())).handlesAppend()).toBe(true);
});
