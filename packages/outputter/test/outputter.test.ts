import { NamePool } from "@x/namepool";
import { Outputter } from "@x/outputter";
import { attribute, nodeName, ReceiverOption, Sink, startTag } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { ContractChecker, checkFilter, Recorder, sequences } from "@x/testkit";
import { errorOf, rootOf, send, through } from "test-helpers";
import { expect, test } from "vitest";

const { REJECT_DUPLICATES } = ReceiverOption;

/** The checker comes first, so that the serializer's own repairs cannot hide a missing binding. */
function written(...calls) {
  const checker = new ContractChecker();
  send([...calls, ["endElement"]], new Outputter(checker));
  return send(checker.events.slice(1, -1), new StringSerializer()).toString().trimEnd();
}

test("it keeps the contract, and passes parsed events unchanged", async () => {
  await checkFilter((next) => new Outputter(next), { inputs: sequences() });
  const xml = '<a xmlns="d" xmlns:p="u"><b xmlns="" p:k="1"/></a>';
  expect(through(xml, (next) => new Outputter(next))).toBe(xml);
});

test("a start tag goes piece by piece, in any order", () => {
  expect(
    written(
      ["startElement", "p:a"],
      ["attribute", "q:k", 1],
      ["namespace", "q", "v"],
      ["namespace", "p", "u"],
      ["namespace", "", "d"],
      ["startContent"],
      ["startElement", "b"],
      ["characters", ""],
      ["attribute", "m", true],
      ["endElement"],
    ),
  ).toBe('<p:a xmlns:q="v" xmlns:p="u" xmlns="d" q:k="1"><b m="true"/></p:a>');
});

test("it adds the bindings that names need, and repairs clashes", () => {
  expect(
    written(
      ["startElement", nodeName("p:a", "u")],
      ["attribute", nodeName("p:k", "v"), ""],
      ["attribute", nodeName("m", "w"), ""],
    ),
  ).toBe('<p:a xmlns:p="u" xmlns:p_1="v" xmlns:ns_2="w" p_1:k="" ns_2:m=""/>');
  expect(written(["startElement", nodeName("p:a", "u")], ["namespace", "p", "v"])).toBe(
    '<p_1:a xmlns:p="v" xmlns:p_1="u"/>',
  );
  expect(written(["startElement", nodeName("a", "d")], ["append", rootOf("<b/>")])).toBe(
    '<a xmlns="d"><b xmlns=""/></a>',
  );
});

test.each([
  [
    [
      ["attribute", "k", "1"],
      ["attribute", "m", "2"],
    ],
    ["attribute", nodeName("k"), "3"],
    '<a k="3" m="2"/>',
    "XQDY0025",
  ],
  [
    [
      ["namespace", "p", "u"],
      ["attribute", nodeName("p:k", "u"), "1"],
    ],
    ["attribute", "p:k", "2"],
    '<a xmlns:p="u" p:k="2"/>',
    "XQDY0025",
  ],
  [[["namespace", "p", "u"]], ["namespace", "p", "v"], '<a xmlns:p="u"/>', "XTDE0430"],
  [[], ["namespace", "", "d"], "<a/>", "XTDE0440"],
])("after %j, %j is settled or rejected", (before, repeat, expected, code) => {
  const start = ["startElement", nodeName("a")];
  expect(written(start, ...before, repeat)).toBe(expected);
  expect(errorOf(() => written(start, ...before, [...repeat, REJECT_DUPLICATES])).code).toBe(code);
  expect(errorOf(() => written([...start, REJECT_DUPLICATES], ...before, repeat)).code).toBe(code);
});

test("appended attributes join a whole start tag, and values are spaced", () => {
  expect(
    written(
      ["startElement", startTag("a")],
      ["append", [{ kind: "attribute", name: nodeName("k"), value: "v" }, 1]],
      ["append", 2],
    ),
  ).toBe('<a k="v">1 2</a>');
});

test.each([
  ["XTDE0420", [["attribute", "k", ""]]],
  ["XTDE0420", [["namespace", "p", "u"]]],
  [
    "XTDE0410",
    [
      ["startElement", "a"],
      ["characters", "x"],
      ["attribute", "k", ""],
    ],
  ],
  ["XML_UNBOUND_PREFIX", [["startElement", "p:a"]]],
  ["XML_BAD_CALL", []],
  [
    "XML_BAD_CALL",
    [
      ["startElement", "a"],
      ["startElement", "b"],
    ],
  ],
])("%s for %j", (code, calls) => {
  expect(errorOf(() => written(...calls)).code).toBe(code);
});

test("open forgets the elements and the start tag of a stream that failed", () => {
  const out = new Recorder();
  const outputter = new Outputter(out);
  errorOf(() =>
    send(
      [
        ["startElement", nodeName("a", "old")],
        ["startElement", "b"],
      ],
      outputter,
    ),
  );
  out.events.length = 0;
  send([["startElement", "c"], ["characters", 5], ["endElement"]], outputter);
  expect(out.describe()).toEqual(["open", "startElement c", 'characters "5"', "endElement", "close"]);
});

test.each([
  [
    [
      ["startElement", nodeName("p:a", "u")],
      ["attribute", "p:k", 1],
    ],
    '<p:a xmlns:p="u" p:k="1"/>',
  ],
  [
    [
      ["startElement", "a"],
      ["attribute", nodeName("p:m", "u"), 1],
      ["attribute", "p:k", 2],
    ],
    '<a xmlns:p="u" p:m="1" p:k="2"/>',
  ],
])("a string's prefix means what an earlier name on the tag made it mean %#", (calls, expected) => {
  expect(written(...calls)).toBe(expected);
  expect(written(["startElement", "r"], ["namespace", "p", "outer"], ...calls, ["endElement"])).toBe(
    `<r xmlns:p="outer">${expected}</r>`,
  );
});

test("a later name binds a string's prefix only where nothing else does", () => {
  const calls = [
    ["startElement", "p:a"],
    ["attribute", nodeName("p:k", "u"), 1],
  ];
  expect(written(...calls)).toBe('<p:a xmlns:p="u" p:k="1"/>');
  expect(written(["startElement", nodeName("p:r", "outer")], ...calls, ["endElement"])).toBe(
    '<p:r xmlns:p="outer"><p:a xmlns:p_1="u" p_1:k="1"/></p:r>',
  );
  expect(
    written(["startElement", nodeName("p:a", "u")], ["attribute", "p:k", 1], ["namespace", "p", "v"]),
  ).toBe('<p_1:a xmlns:p="v" xmlns:p_1="u" p:k="1"/>');
});

test("the last of equal names wins, however each is spelled", () => {
  const spellings = ["p:k", "q:k", nodeName("p:k", "u")];
  const start = [
    ["startElement", "a"],
    ["namespace", "p", "u"],
    ["namespace", "q", "u"],
  ];
  for (const outer of spellings) {
    for (const inner of spellings) {
      const calls = [outer, inner, outer].map((name, i) => ["attribute", name, i]);
      expect(written(...start, ...calls)).toMatch(/^<a xmlns:p="u" xmlns:q="u" [pq]:k="2"\/>$/);
    }
  }
});

test("names and bindings are coded in the configuration's pool", () => {
  const [out, namePool] = [new Recorder(), new NamePool()];
  const outputter = new Outputter(out);
  outputter.setPipelineConfiguration({ namePool });
  const calls = [
    ["startElement", nodeName("p:a", "u")],
    ["attribute", nodeName("p:k", "v"), 1],
    ["endElement"],
  ];
  send(calls, outputter);
  const { name, attributes, namespaces } = out.events[1][1];
  expect(namePool.getName(name.code)).toMatchObject(nodeName("p:a", "u"));
  expect(namePool.getName(attributes[0].name.code)).toMatchObject(nodeName("p_1:k", "v"));
  expect([...namespaces].map(({ code }) => namePool.getBinding(code).uri)).toEqual(["u", "v"]);
});

test("types reach the destination, however the attribute came", () => {
  const out = new Recorder();
  send(
    [
      [
        "startElement",
        startTag("a", { type: "xs:anyType", attributes: [attribute("j", "0", { type: "xs:byte" })] }),
      ],
      ["attribute", "k", 1, 0, "xs:int"],
      ["append", { kind: "attribute", name: nodeName("m"), value: "2", type: "xs:long" }],
      ["endElement"],
    ],
    new Outputter(out),
  );
  expect(out.describe()[1]).toBe(
    'startElement a as xs:anyType j="0" as xs:byte k="1" as xs:int m="2" as xs:long',
  );
});

test("values on the two sides of an end tag are not spaced", () => {
  expect(
    written(["startElement", "a"], ["startElement", "b"], ["append", 1], ["endElement"], ["append", 2]),
  ).toBe("<a><b>1</b>2</a>");
});

test("items stay whole only outside any element, and if the destination takes them so", () => {
  const outputter = new Outputter(new Sink());
  expect([outputter.handlesAppend(), new Outputter(new StringSerializer()).handlesAppend()]).toEqual([
    true,
    false,
  ]);
  outputter.startElement("a");
  expect(outputter.handlesAppend()).toBe(false);
});
