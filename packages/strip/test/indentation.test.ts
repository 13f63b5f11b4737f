import { attribute, getAttribute, nodeName, ReceiverOption, startTag } from "@x/receiver-core";
import { IndentationStripper } from "@x/strip";
import plugin from "@x/strip/plugins/strip-indentation";
import { checkFilter, describeEvents, play, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, feed, rootOf, send, through } from "test-helpers";
import { expect, test } from "vitest";

const { PRESERVE_SPACE, USE_CDATA } = ReceiverOption;
const stripper = (indentLookahead) => (next) => new IndentationStripper(next, { indentLookahead });
const stripped = (events, lookahead) => {
  const out = new Recorder();
  send(events, stripper(lookahead)(out));
  return out.describe().slice(1, -1);
};

test("it keeps the contract", () => checkFilter(plugin.create({}, {}), { inputs: sequences() }));

test.each([
  ["<a>\n <b>\n  <c/>\n </b>\n <d> </d>\n</a>", "<a><b><c/></b><d> </d></a>"],
  ["<a><b/> <!--c-->\n<?p?> <b/></a>", "<a><b/><!--c--><?p?><b/></a>"],
  ["<a><![CDATA[\n]]> <b/></a>", "<a><b/></a>"],
  ["<a>\n<p><b>a</b> <i>b</i>\n</p>\n</a>", "<a><p><b>a</b> <i>b</i>\n</p></a>"],
  ['<a>\n<b xml:space="preserve">\n<c/></b>\n</a>', '<a><b xml:space="preserve">\n<c/></b></a>'],
])("%j loses its indentation", (xml, expected) => {
  expect(through(xml, stripper())).toBe(expected);
});

test.each([
  "<a>\n</a>",
  "<a>\n<!--c-->\n</a>",
  "<a>\n<b>\n<c/>\n</b>\nlate</a>",
  "<a>\n<b/>\u00a0\n</a>",
  "<a>\n<b/>&#xD;</a>",
  '<!DOCTYPE a SYSTEM "d">\n<a>\n<b/>\n&e;</a>',
  '<a xml:space="preserve"><b xml:space="default">\n<c/></b></a>',
])("%j stays as it is", (xml) => {
  expect(through(xml, stripper())).toBe(xml);
});

/** An element is its tag and its content, which is elements and other events. */
function elements(depth) {
  const text = (...pieces) =>
    fc.tuple(
      fc.constant("characters"),
      fc.constantFrom(...pieces),
      fc.constant(undefined),
      fc.constantFrom(0, USE_CDATA),
    );
  const tag = fc.oneof(
    { weight: 12, arbitrary: fc.constant(startTag("e")) },
    fc.constantFrom(
      startTag("e", { properties: PRESERVE_SPACE }),
      ...["preserve", "default"].map((value) =>
        startTag("e", { attributes: [attribute("xml:space", value)] }),
      ),
    ),
  );
  const part = fc.oneof(
    { weight: 10, arbitrary: text("\n", "\n  ", "\t\r\n", "") },
    { weight: 2, arbitrary: text(" ", "\r", "x", "\n  x") },
    {
      weight: 2,
      arbitrary: fc.constantFrom(
        ["comment", "c"],
        ["processingInstruction", "p", ""],
        ["entityReference", "r"],
      ),
    },
    ...(depth > 0 ? [{ weight: 10, arbitrary: elements(depth - 1) }] : []),
  );
  return fc.record({ tag, content: fc.array(part, { maxLength: 6 }) });
}

/** The definition, on a tree. With `mayBeLaidOut` false it drops nothing. */
function eventsOf({ tag, content }, mayBeLaidOut) {
  const runs = [""];
  for (const part of content) {
    if (part.tag) runs.push("");
    else if (part[0] === "characters") runs.push(runs.pop() + part[1]);
  }
  const isLaidOut =
    mayBeLaidOut &&
    content.some((part) => part.tag) &&
    runs.every((run) => run === "" || (/^[ \t\r\n]+$/.test(run) && run.includes("\n"))) &&
    !content.some((part) => part[0] === "entityReference") &&
    getAttribute(tag, "xml:space") !== "preserve" &&
    tag.properties !== PRESERVE_SPACE;
  const kept = content.filter((part) => !isLaidOut || part[0] !== "characters");
  return [
    ["startElement", tag],
    ...kept.flatMap((part) => (part.tag ? eventsOf(part, isLaidOut) : [part])),
    ["endElement"],
  ];
}

test("it gives what the definition gives or fails at its limit, however text is cut", () => {
  const seen = { changed: 0, changedPastLimit: 0, failed: 0 };
  fc.assert(
    fc.property(
      fc.array(elements(3), { minLength: 1, maxLength: 2 }),
      fc.integer({ min: 1, max: 40 }),
      (roots, lookahead) => {
        const events = roots.flatMap((root) => eventsOf(root, false));
        const expected = describeEvents(roots.flatMap((root) => eventsOf(root, true)));
        const cut = events.flatMap((event) =>
          event[0] === "characters" ? [...event[1]].map((unit) => event.with(1, unit)) : [event],
        );
        expect([stripped(events), stripped(cut)]).toEqual([expected, expected]);
        const [limited, limitedCut] = [events, cut].map((input) => {
          try {
            return stripped(input, lookahead);
          } catch (error) {
            return error.code;
          }
        });
        expect(limitedCut).toEqual(limited);
        expect([expected, "XML_INDENT_LIMIT"]).toContainEqual(limited);
        const isChanged = expected.length < describeEvents(events).length;
        seen.changed += isChanged;
        seen.changedPastLimit += isChanged && lookahead < 10 && Array.isArray(limited);
        seen.failed += limited === "XML_INDENT_LIMIT";
      },
    ),
    { numRuns: 1000 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(20);
});

const RECORDS = "\n <i>\n  <t>some text</t>\n  <u> </u>\n </i>".repeat(200);

test("indented records pass at any limit, and text that comes too late names it", () => {
  for (const lookahead of [1, 30, 1000])
    expect(through(`<r>${RECORDS}\n</r>`, stripper(lookahead))).toBe(
      `<r>${"<i><t>some text</t><u> </u></i>".repeat(200)}</r>`,
    );
  for (const late of ["x", " ", "<![CDATA[ ]]><i/>"]) {
    const xml = `<r>${RECORDS}${late}</r>`;
    expect(String(errorOf(() => through(xml, stripper(1000))))).toMatch(/^801:\d+: <r> .*`indentLookahead`/);
    expect(through(xml, stripper(xml.length))).toBe(xml);
  }
  expect(errorOf(() => through("<r/>", stripper(0))).code).toBe("XML_BAD_OPTION");
});

test.each([
  ["records", [["startElement", startTag("i")], ["characters", "\n"], ["endElement"]]],
  [
    "ever deeper elements",
    [
      ["characters", "\n"],
      ["startElement", startTag("i")],
    ],
  ],
  ["comments", [["comment", ""]]],
])("it holds back little more than its limit of %s", (_, events) => {
  const out = new Recorder();
  const filter = stripper(100)(out);
  play(
    [
      ["startElement", startTag("r")],
      ["characters", "\n"],
      ["append", rootOf("<first/>")],
    ],
    filter,
  );
  for (let i = 0; i < 1000; i++) play(events, filter);
  expect(
    out.events.filter(([method]) => method === "startElement" || method === "comment").length,
  ).toBeGreaterThan(920);
});

test("an element may start with much white space, but not with any amount", () => {
  expect(through(`<a>${"\n".repeat(100_000)}<b/></a>`, stripper(10))).toBe("<a><b/></a>");
  const events = [
    ["startElement", startTag("a")],
    ["characters", "\n".repeat(17 * 1024 * 1024)],
  ];
  expect(errorOf(() => stripped(events)).message).toContain("indentLookahead");
});

test("appended nodes and values are content, and an inner document stands for its children", () => {
  const inElement = (...items) =>
    stripped([["startElement", startTag("a")], ["append", items], ["endElement"]]).slice(1, -1);
  const child = rootOf("<b>\n<c/></b>");
  const laidOut = ["startElement b", "startElement c", "endElement", "endElement"];
  const node = { kind: "attribute", name: nodeName("k"), value: "v" };
  expect(inElement(node, "\n", child)).toEqual([...describeEvents([["append", node]]), ...laidOut]);
  expect(inElement(" ", { kind: "document", children: [{ kind: "text", value: "\n" }, child] })).toEqual([
    "startDocument",
    ...laidOut,
    "endDocument",
  ]);
  expect(inElement(child, 1, 2).filter((line) => line.startsWith("characters"))).toEqual([
    'characters "\\n"',
    'characters "1 2"',
  ]);
  expect(
    stripped([
      ["append", 1],
      ["characters", "\n"],
      ["append", child],
    ]),
  ).toEqual(["append 1", 'characters "\\n"', ...laidOut]);
});

test("open forgets what a failed stream held", () => {
  const out = new Recorder();
  const filter = stripper()(out);
  errorOf(() => feed("<a>\n<secret/><b>text", filter));
  out.events.length = 0;
  feed("<c>\n<d/></c>", filter);
  expect(out.describe()).toEqual(feed("<c><d/></c>", new Recorder()).describe());
});

test("values are spaced across calls, but not across a tag", () => {
  const [start, end, value] = [["startElement", startTag("a")], ["endElement"], ["append", 1]];
  const texts = stripped([start, value, start, value, value, end, value, end]).filter((line) =>
    line.startsWith("characters"),
  );
  expect(texts).toEqual(['characters "1"', 'characters "1 1"', 'characters "1"']);
});
