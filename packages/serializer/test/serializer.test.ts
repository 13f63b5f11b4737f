import { Writable } from "node:stream";
import { parse } from "@x/parser";
import { attribute, NamespaceMap, nodeName, ReceiverOption, startTag } from "@x/receiver-core";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { documents, Recorder } from "@x/testkit";
import fc from "fast-check";
import { errorOf, feed, isPending, rootOf, send, through } from "test-helpers";
import { describe, expect, test } from "vitest";

const { CHECKED, DISABLE_ESCAPING, NO_SPECIAL_CHARACTERS, USE_CDATA } = ReceiverOption;
const written = (events, options) => send(events, new StringSerializer(options)).toString();
const inside = (...events) => [["startElement", startTag("a")], ...events, ["endElement"]];
const element = (tag) => [["startElement", tag], ["endElement"]];
const characters = (text, properties) => ["characters", text, undefined, properties];

test("parsing its output gives the same events, however text was cut", () => {
  fc.assert(
    fc.property(documents(), (events) => {
      const cut = events.flatMap((event) =>
        event[0] === "characters" ? event[1].split("").map((unit) => characters(unit, event[3])) : [event],
      );
      expect(written(cut)).toBe(written(events));
      expect(feed(written(events), new Recorder()).describe()).toEqual(
        send(events, new Recorder()).describe(),
      );
    }),
  );
});

test("the declaration tells the true encoding, and the DOCTYPE and unexpanded references are kept", () => {
  const rest = `<!DOCTYPE a PUBLIC "p" 's"' [<!ENTITY x SYSTEM "x">]>\n<a k="&amp;u;&u;">é&x;</a>`;
  const input = Buffer.from(`<?xml version="1.0" encoding="latin1"?>${rest}`, "latin1");
  expect(through(input, undefined, { declaration: true })).toBe(
    `<?xml version="1.0" encoding="UTF-8"?>\n${rest}`,
  );
  expect(through("<?xml version='1.0' standalone='yes'?><a/>", undefined, { declaration: true })).toContain(
    'standalone="yes"',
  );
});

test("it obeys the properties", () => {
  expect(
    written(
      inside(characters("<b/>", DISABLE_ESCAPING), characters("<"), characters(">", NO_SPECIAL_CHARACTERS)),
    ),
  ).toBe("<a><b/>&lt;></a>\n");
  expect(written(inside(characters("]]", USE_CDATA), characters(">\r<", USE_CDATA)))).toBe(
    "<a><![CDATA[]]]]><![CDATA[>]]>&#xD;<![CDATA[<]]></a>\n",
  );
  expect(written(inside(["comment", "--", undefined, CHECKED], characters("\x01", CHECKED)))).toBe(
    "<a><!------>\x01</a>\n",
  );
});

test("it declares the namespaces that hand-made tags need", () => {
  const bare = (name, attributes = []) => ({ ...startTag("x"), name, attributes });
  const child = bare(nodeName("b"), [attribute(nodeName("k", "u"), "1")]);
  expect(
    written([
      ["startElement", bare(nodeName("a", "d"))],
      ...element(child),
      ...element(bare(nodeName("c", "d"))),
      ["endElement"],
    ]),
  ).toBe('<a xmlns="d"><b xmlns="" xmlns:ns_1="u" ns_1:k="1"/><c/></a>\n');
});

test("nodes outside any document are written one after another", () => {
  expect(
    written([
      ...inside(),
      characters("x"),
      characters("y"),
      ["comment", "c"],
      ["append", [1, 2]],
      ["append", 3],
      ["append", rootOf("<b/>")],
    ]),
  ).toBe("<a/>\nxy\n<!--c-->\n1 2 3\n<b/>\n");
  expect(written([["startDocument"], ["comment", "only"], ["endDocument"]])).toBe("<!--only-->\n");
});

test.each([
  ["SERE0006", inside(characters("\0"))],
  ["SERE0006", inside(characters("\ud83c"))],
  ["SERE0006", inside(characters("\udf32x"))],
  ["SERE0006", inside(["comment", "\uffff"])],
  ["SERE0006", element(startTag("a", { attributes: [attribute("k", "\ud83c")] }))],
  ["SERE0005", element(startTag("a b"))],
  ["SERE0005", element(startTag(nodeName("p:a")))],
  ["SERE0005", element(startTag("a", { attributes: [attribute("xmlns", "u")] }))],
  ["SERE0005", inside(["processingInstruction", "XML", ""])],
  ["SERE0003", inside(["processingInstruction", "p", "?>"])],
  ["SERE0003", inside(["comment", "a-"])],
  ["SERE0003", element(startTag("a", { attributes: [attribute("k", "1"), attribute("k", "2")] }))],
  ["SERE0003", element(startTag("a", { namespaces: NamespaceMap.EMPTY.bind("xmlns", "u") }))],
  ["SERE0003", [["startDocument"], ...inside(), ...inside()]],
  ["SERE0003", [["startDocument"], characters("x")]],
  ["SERE0003", [["startDocument"], ["docType", { name: "a", internalSubset: "]><evil" }]]],
  ["SERE0003", [["startElement", startTag("a")]]],
  ["SERE0003", [["endElement"]]],
  ["XML_UNEXPANDED_ENTITY", inside(["entityReference", "e"])],
  ["XTDE0450", inside(["append", () => 1])],
])("it refuses with %s: %j", (code, events) => {
  expect(errorOf(() => written(events)).code).toBe(code);
});

describe("indentation", () => {
  const indented = (xml, options) => through(xml, undefined, { indent: true, ...options });

  test("lays out elements that hold only nodes, the same each time", () => {
    const expected = "<a>\n  <b>\n    <!--c-->\n    <c> </c>\n  </b>\n  <d>x</d>\n</a>";
    expect(indented("<a> <b><!--c--><c> </c></b>\n\t<d>x</d></a>")).toBe(expected);
    expect(indented(expected)).toBe(expected);
  });

  test.each([
    "<p><b><i/></b>late</p>",
    "<p>x<b><i/></b></p>",
    "<p><b/> <i/></p>",
    '<p xml:space="preserve"><b><i/></b></p>',
    "<p><b/><![CDATA[ ]]></p>",
  ])("leaves %s alone", (xml) => {
    expect(indented(`<a>${xml}</a>`)).toBe(`<a>\n  ${xml}\n</a>`);
  });

  test("streams past its lookahead, and refuses text that comes too late", () => {
    const children = "<b><c/></b>".repeat(100);
    expect(indented(`<a>${children}</a>`, { indentLookahead: 500 })).toBe(indented(`<a>${children}</a>`));
    expect(errorOf(() => indented(`<a>${children}x</a>`, { indentLookahead: 500 })).message).toContain(
      "indentLookahead",
    );
  });
});

describe.each([
  [
    "a Node stream",
    (write, end) =>
      new Writable({
        write: (bytes, _, done) => write(bytes).then(() => done(), done),
        final: (done) => done(end()),
      }),
  ],
  ["a web stream", (write, end) => new WritableStream({ write, close: end })],
])("%s", (_, destination) => {
  test("holds the source back, and is ended", async () => {
    const log = [];
    let release = () => {};
    const full = new Promise((resolve) => {
      release = resolve;
    });
    const stream = destination(
      (bytes) => full.then(() => log.push(Buffer.from(bytes).toString())),
      () => void log.push("end"),
    );
    const parsing = parse(["<a>", "<b/></a>"], new XmlSerializer(stream, { declaration: false }));
    expect(await isPending(parsing)).toBe(true);
    release();
    await parsing;
    expect(log).toEqual(["<a", "><b/></a>\n", "end"]);
  });

  test("fails the parse with its own error", async () => {
    const stream = destination(
      () => Promise.reject(new Error("full")),
      () => {},
    );
    await expect(parse("<a/>", new XmlSerializer(stream))).rejects.toThrow("full");
  });
});

test("a failed parse destroys a stream, unless it is not ours to end", async () => {
  for (const end of [true, false]) {
    const stream = new Writable({ write: (_, __, done) => done() });
    await expect(parse("<a>", new XmlSerializer(stream, { end }))).rejects.toThrow("cut short");
    expect(stream.destroyed).toBe(end);
  }
});
