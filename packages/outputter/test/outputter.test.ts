import { Outputter } from "@x/outputter";
import { nodeName, ReceiverOption, startTag } from "@x/receiver-core";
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
