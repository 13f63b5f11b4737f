import { LOSSLESS_OPTIONS, RecordReceiver, readRecords, sendOrderedTree } from "@x/fast-xml-parser";
import { parse } from "@x/parser";
import { ReceiverOption, startTag } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import fc from "fast-check";
import { XMLParser } from "fast-xml-parser";
import { chunksOf, errorOf, send } from "test-helpers";
import { describe, expect, test } from "vitest";

async function collect(loop) {
  const all = [];
  for await (const record of loop) all.push(record);
  return all;
}

async function read(xml, parserOptions, jPath, chunkSize = xml.length) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(`${warning.code} ${warning}`);
  const source = (out) => parse(chunksOf(xml, chunkSize), out, { onWarning });
  return { records: await collect(readRecords(source, { parserOptions, jPath })), warnings };
}

async function written(tree, options) {
  const out = new StringSerializer({ declaration: false });
  await sendOrderedTree(tree, out, options);
  return out.toString().trimEnd();
}

describe("white space under LOSSLESS_OPTIONS", () => {
  const ordered = { ...LOSSLESS_OPTIONS, preserveOrder: true };

  test.each([
    "<p>Say <b>hello</b>\n<i>world</i></p>",
    "<p>\n<b>hello</b>\n<i>world</i>!</p>",
    "<p><q>\n<b>a</b>\n<r>\n<i/>\n</r></q> comes late</p>",
    '<p>a<q xml:space="default">\n<b/>\n</q></p>',
    '<a xml:space="preserve">\n<b>\n<c/>\n</b>\n</a>',
    "<a>\n<?p?>\n</a>",
    "<a><b/> <c/></a>",
    "<a>\n</a>",
  ])("is content in %j", async (xml) => {
    for (const size of [1, xml.length])
      expect(await written((await read(xml, ordered, undefined, size)).records[0])).toBe(xml);
  });

  test.each([
    ["<a>\n <p>x<b/>\n</p>\n <q>\n  <b/>\n </q>\n</a>", "<a><p>x<b/>\n</p><q><b/></q></a>"],
    ["<a>\n <!--c-->\n <b/>\n <?p?>\n</a>", "<a><b/><?p?></a>"],
    ["<a>\n<?p?>\n<b/></a>", "<a>\n<?p?><b/></a>"],
    ["<a><b/>\n<![CDATA[ ]]></a>", "<a><b/>\n </a>"],
    ["<i><![CDATA[one]]>\n<![CDATA[two]]></i>", "<i>one\ntwo</i>"],
    [
      '<a xml:space="preserve">\n<b xml:space="default">\n<c/>\n</b></a>',
      '<a xml:space="preserve">\n<b xml:space="default"><c/></b></a>',
    ],
  ])("is dropped only as indentation in %j", async (xml, expected) => {
    expect(await written((await read(xml, ordered)).records[0])).toBe(expected);
  });

  test("follows the README's five rules", async () => {
    const { element } = fc.letrec((tie) => ({
      element: fc.record({
        space: fc.constantFrom("", "", "", "preserve", "default"),
        parts: fc.array(
          fc.record({
            run: fc.constantFrom("", "\n", "\n", "\n\t ", " ", "&#13;\n", "x\n"),
            end: fc.oneof({ maxDepth: 3 }, fc.constant("<?p?>"), tie("element"), tie("element")),
          }),
          { maxLength: 3 },
        ),
        last: fc.constantFrom("", "\n"),
      }),
    }));
    const write = ({ space, parts, last }, drops, inMixed = false, inPreserved = false) => {
      const hasChildren = parts.some(({ end }) => typeof end === "object");
      const isMixed = inMixed || parts.some(({ run }) => run.includes("x"));
      const isPreserved = space === "" ? inPreserved : space === "preserve";
      const keep = (run) => (drops && hasChildren && !isMixed && !isPreserved && run[0] === "\n" ? "" : run);
      const content = parts.map(({ run, end }, i) =>
        typeof end === "object"
          ? keep(run) + write(end, drops, isMixed, isPreserved)
          : (i === 0 ? run : keep(run)) + end,
      );
      return `<e${space && ` xml:space="${space}"`}>${content.join("")}${keep(last)}</e>`;
    };
    const keepAll = { ...ordered, tagValueProcessor: (_, value) => value };
    const property = fc.asyncProperty(element, async (root) => {
      const { records } = await read(write(root, false), ordered, undefined, 3);
      expect(records).toEqual((await read(write(root, true), keepAll)).records);
    });
    await fc.assert(property, { numRuns: 300 });
  });

  test("is kept at any depth", async () => {
    const xml = `${"<a>".repeat(20_000)}x<b/>\n<b/>${"</a>".repeat(20_000)}`;
    const source = (out) => parse(xml, out, { maxDepth: Infinity });
    const [record] = await collect(readRecords(source, { parserOptions: { ...ordered, jPath: false } }));
    expect(await written(record)).toBe(xml);
  });

  test("follows xml:space from outside the record", async () => {
    const kept = [{ i: { b: "", "#text": "\n" } }];
    const xml = '<r xml:space="preserve"><s><i>\n<b/></i></s></r>';
    expect((await read(xml, LOSSLESS_OPTIONS, "r.s.i")).records).toEqual(kept);
    const events = [
      ["startElement", startTag("i", { properties: ReceiverOption.PRESERVE_SPACE })],
      ["characters", "\n"],
      ["startElement", startTag("b")],
      ["endElement"],
      ["endElement"],
    ];
    expect(await collect(send(events, new RecordReceiver({ parserOptions: LOSSLESS_OPTIONS })))).toEqual(
      kept,
    );
  });

  test("stays as it is in a stop node", async () => {
    const inside = "\n<p>a<b/>\n<b/></p>\n";
    const { records } = await read(`<a>${inside}</a>`, { ...LOSSLESS_OPTIONS, stopNodes: ["a"] });
    expect(records).toEqual([{ a: inside }]);
  });
});

describe("warnings", () => {
  test("scrambled text gets one, with its place and cure", async () => {
    const xml = "<r><i>plain</i>\n<i><t>CO<sub>2</sub> at night</t></i><i>a<b/>c</i></r>";
    expect((await read(xml, {}, "r.i")).warnings).toEqual([
      expect.stringMatching(/^XML_MIXED_CONTENT 2:4: <t> .*`preserveOrder`/),
    ]);
  });

  test.each([
    ["<a><b/>x<b/></a>", {}, 1],
    ["<a><![CDATA[x]]><b/><![CDATA[y]]></a>", {}, 1],
    ["<a><raw>x<b/>y</raw><p>x<b/>y</p></a>", { stopNodes: ["a.raw"] }, 1],
    ["<a><raw>x<b/>y</raw></a>", { stopNodes: ["a.raw"] }, 0],
    ["<a>x<b/>y</a>", { preserveOrder: true }, 0],
    ["<a>\n<b>x</b>\n<b>y<!--c-->z</b>\n</a>", {}, 0],
    ["<a>x<b/><c/></a>", {}, 0],
  ])("%j under %j gets %i", async (xml, options, count) => {
    expect((await read(xml, options)).warnings).toHaveLength(count);
  });

  test.each([
    ["shop.list.itme", 'in "shop.list" the elements include item, note'],
    ["item", "at the top the elements include shop"],
    ["shop.head.item", 'in "shop.head" there are no elements'],
  ])("the jPath %s matches nothing", async (jPath, hint) => {
    expect(await read("<shop><head/><list><item><x/></item><note/></list></shop>", {}, jPath)).toEqual({
      records: [],
      warnings: [`XML_NO_RECORDS the \`jPath\` "${jPath}" matches nothing; ${hint}`],
    });
  });

  test("a handler that throws on closing ends the loop", async () => {
    const receiver = new RecordReceiver({ jPath: "b" });
    const onWarning = (warning) => {
      throw warning;
    };
    await expect(parse("<a/>", receiver, { onWarning })).rejects.toThrow("matches nothing");
    await expect(collect(receiver)).rejects.toThrow("matches nothing");
  });

  test.each([
    ["captureMetaData", true, false],
    ["htmlEntities", true, false],
    ["unpairedTags", ["br"], []],
    ["allowBooleanAttributes", true, false],
  ])("%s says that it cannot work", async (name, on, off) => {
    expect(await read("<a>1</a>", { [name]: on })).toEqual({
      records: [{ a: 1 }],
      warnings: [expect.stringContaining(`XML_UNSUPPORTED_OPTION \`${name}\``)],
    });
    expect((await read("<a>1</a>", { [name]: off })).warnings).toEqual([]);
  });
});

describe("as in the library", () => {
  test.each(["shop.item", "Shop.Item"])("the jPath %s works with transformTagName", async (jPath) => {
    const options = { transformTagName: (name) => name.toLowerCase() };
    expect(await read("<Shop><Item>1</Item></Shop>", options, jPath)).toEqual({
      records: [{ item: 1 }],
      warnings: [],
    });
  });

  const LISTS = '<r i="0"><l on="no"><i><b>1</b></i></l><l on="yes" i="0"><i><b>2</b></i></l></r>';

  test.each([
    [{ attributeNamePrefix: "" }, { i: { b: 2 } }],
    [{ attributesGroupName: "$" }, { i: { b: 2 } }],
    [{ preserveOrder: true }, [{ i: [{ b: [{ "#text": 2 }] }] }]],
  ])("updateTag sees the attributes of ancestors under %j", async (options, record) => {
    const updateTag = (name, _, attributes) => name !== "l" || JSON.stringify(attributes).includes("yes");
    const { records } = await read(LISTS, { ignoreAttributes: false, updateTag, ...options }, "r.l.i");
    expect(records).toEqual([record]);
  });

  test("ancestors' attributes displace no record when only a matcher reads them", async () => {
    const options = { ignoreAttributes: false, attributeNamePrefix: "", jPath: false };
    expect((await read(LISTS, options, "r.l.i")).records).toEqual([{ i: { b: 1 } }, { i: { b: 2 } }]);
  });

  test("nor do they count towards maxRecordSize", async () => {
    const source = (out) => parse(`<r k="${"x".repeat(99)}"><i>1</i></r>`, out);
    const options = { jPath: "r.i", maxRecordSize: 20, parserOptions: { updateTag: () => true } };
    expect(await collect(readRecords(source, options))).toEqual([{ i: 1 }]);
  });

  test.each([false, { enabled: false }, { allowedTags: ["b"] }, true])(
    "quotes under processEntities: %j",
    async (processEntities) => {
      const xml = `<a k='say "hi"' l="it's" m="&quot;'&amp;">"</a>`;
      const options = { ignoreAttributes: false, processEntities };
      expect((await read(xml, options)).records).toEqual([new XMLParser(options).parse(xml)]);
    },
  );

  test("no stand-in shows in a value", async () => {
    const inside = "<constructor>1</constructor><__proto__/>";
    expect((await read(`<a>${inside}</a>`, { stopNodes: ["a"] })).records).toEqual([{ a: inside }]);
    const { records } = await read("<prototype>1</prototype>", { tagValueProcessor: (name) => name });
    expect(JSON.stringify(records)).toBe('[{"prototype":"prototype"}]');
  });
});

describe("an ordered tree's references are decoded once", () => {
  const base = { preserveOrder: true, ignoreAttributes: false, cdataPropName: "#cdata" };

  test.each([{}, { htmlEntities: true }, { processEntities: false }])("under %j", async (more) => {
    const options = { ...base, ...more };
    const tree = new XMLParser(options).parse(
      '<a k="&#xE9;&amp;">&#233;&#x1F332;&#38;&amp;lt;<![CDATA[&#233;]]></a>',
    );
    expect(await written(tree, options)).toBe('<a k="é&amp;">é🌲&amp;&amp;lt;<![CDATA[&#233;]]></a>');
  });

  test("and not where they are text", async () => {
    const xml = '<a k="&amp;#233;"><b>&amp;#233;</b></a>';
    const exact = { ...base, htmlEntities: true };
    expect(await written(new XMLParser(exact).parse(xml), exact)).toBe(xml);
    expect(await written([{ r: (await read(xml, base)).records[0] }])).toBe(`<r>${xml}</r>`);
    expect(await written([{ a: [{ "#text": "&#0;&#x110000;" }] }])).toBe("<a>&amp;#0;&amp;#x110000;</a>");
  });
});

test("a receiver starts afresh, however its last stream ended", async () => {
  const receiver = new RecordReceiver({ jPath: "r.i" });
  const warnings = [];
  const options = { onWarning: ({ code }) => warnings.push(code) };
  const run = async (xml) => (await Promise.all([parse(xml, receiver, options), collect(receiver)]))[1];
  await expect(run("<r><i>a<b/>c</i><i>secret</x>")).rejects.toMatchObject({ code: "XML_MISMATCHED_TAG" });
  expect(await run("<r><i>d<b/>e</i></r>")).toEqual([{ i: { b: "", "#text": "de" } }]);
  expect(await run("<r/>")).toEqual([]);
  expect(warnings).toEqual(["XML_MIXED_CONTENT", "XML_MIXED_CONTENT", "XML_NO_RECORDS"]);
});

test("numbers and booleans are text, and undefined is refused", async () => {
  const tag = startTag("a");
  const element = (text) => [
    ["startElement", { ...tag, attributes: [{ name: tag.name, value: true }] }],
    ["characters", text],
    ["endElement"],
  ];
  const receiver = () => new RecordReceiver({ parserOptions: LOSSLESS_OPTIONS });
  expect(await collect(send(element(5), receiver()))).toEqual([{ a: { "#text": "5", "@_a": "true" } }]);
  expect(errorOf(() => send(element(undefined), receiver())).code).toBe("XML_BAD_CALL");
});
