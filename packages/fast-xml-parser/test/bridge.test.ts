import { LOSSLESS_OPTIONS, RecordReceiver, readRecords, sendOrderedTree } from "@x/fast-xml-parser";
import { parse } from "@x/parser";
import { SelectFilter } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { XMLParser } from "fast-xml-parser";
import { chunksOf, turn } from "test-helpers";
import { expect, test } from "vitest";

const XML = `<shop xmlns:p="u"><head/><list>
  <item id="007" p:on="true"><name> Salt &amp; &lt;pepper&gt; </name><n>1e3</n><tag>a</tag><!--note--></item>
  <item id="2">mixed <b>x</b> text<![CDATA[ <&amp;> ]]><?pi k="v"?><raw><i a="1">y</i></raw><p:e/><tag>b</tag><tag>c</tag></item>
  <item>0x10</item>
</list></shop>`;

async function records(xml, options, wrap = (out) => out) {
  const all = [];
  for await (const record of readRecords((out) => parse(chunksOf(xml, 7), wrap(out)), options))
    all.push(record);
  return all;
}

test.each([
  {},
  { ignoreAttributes: false, parseAttributeValue: true, attributeNamePrefix: "" },
  {
    ignoreAttributes: false,
    attributesGroupName: "$",
    removeNSPrefix: true,
    alwaysCreateTextNode: true,
    textNodeName: "_",
  },
  {
    trimValues: false,
    parseTagValue: false,
    cdataPropName: "#cdata",
    commentPropName: "#comment",
    ignorePiTags: true,
  },
  {
    isArray: (_, path) => path === "shop.list.item.tag",
    stopNodes: ["shop.list.item.raw"],
    processEntities: false,
  },
  { tagValueProcessor: (_, value, path) => `${path}=${value}` },
  LOSSLESS_OPTIONS,
])("records equal those of the whole document under %j", async (parserOptions) => {
  const expected = new XMLParser(parserOptions).parse(XML).shop.list.item.map((item) => ({ item }));
  expect(await records(XML, { parserOptions, jPath: "shop.list.item" })).toEqual(expected);
});

test("and under preserveOrder", async () => {
  const parserOptions = { preserveOrder: true, ignoreAttributes: false };
  const expected = new XMLParser(parserOptions).parse(XML)[0].shop[1].list.map((item) => [item]);
  expect(await records(XML, { parserOptions, jPath: "shop.list.item" })).toEqual(expected);
});

test.each(
  [
    [
      "<a k=' &#65;&#10;&quot;'>&#65;&amp;lt;&amp;#65;&#13;</a>",
      '{"a":{"#text":"A&lt;&#65;\\r","@_k":" A\\n\\""}}',
    ],
    ["<a>\n <z>007</z>\n <t>true</t><s> </s>\n</a>", '{"a":{"z":"007","t":"true","s":" "}}'],
    [
      '<constructor __proto__="1"><__proto__><x/></__proto__><prototype/><toString/></constructor>',
      '{"constructor":{"__proto__":{"x":""},"prototype":"","toString":"","@___proto__":"1"}}',
    ],
    ["<a\u1680b>1<?p it's?></a\u1680b>", '{"a\u1680b":{"?p":"","#text":"1"}}'],
    [`<a>${"&amp;".repeat(200_000)}</a>`, `{"a":"${"&".repeat(200_000)}"}`],
    ["<a>".repeat(500) + "</a>".repeat(500), `${'{"a":'.repeat(500)}""${"}".repeat(500)}`],
  ].map(([xml, json]) => ({ xml, json })),
)("lossless record %#", async ({ xml, json }) => {
  expect(JSON.stringify(await records(xml, { parserOptions: LOSSLESS_OPTIONS }))).toBe(`[${json}]`);
});

test("records come after a select, and before the failure that follows them", async () => {
  expect(await records(XML, {}, (out) => new SelectFilter(out, "tag"))).toEqual([
    { tag: "a" },
    { tag: "b" },
    { tag: "c" },
  ]);
  const loop = readRecords((out) => parse("<r><i>1</i></x>", out), { jPath: "r.i" });
  expect((await loop.next()).value).toEqual({ i: 1 });
  await expect(loop.next()).rejects.toMatchObject({ code: "XML_MISMATCHED_TAG" });
  await expect(records(XML, { maxRecordSize: 50 })).rejects.toThrow("maxRecordSize");
});

test("a slow loop holds the source back, and leaving it stops the source", async () => {
  let sent = 0;
  const endless = (function* () {
    for (yield "<r>"; ; sent++) yield "<i/>";
  })();
  const receiver = new RecordReceiver({ jPath: "r.i" });
  const parsing = parse(endless, receiver).catch((error) => error.code);
  let taken = 0;
  for await (const _ of receiver) {
    await turn();
    if (++taken === 3) break;
  }
  expect([await parsing, sent, endless.next().done]).toEqual(["XML_STOPPED", 2, true]);
});

test("an ordered tree is sent as events", async () => {
  const xml = '<?p k="v"?>\n<a xmlns="d" xmlns:p="u" p:k="&lt;">1<![CDATA[<]]><!--c--><p:b/></a>\n';
  const options = {
    preserveOrder: true,
    ignoreAttributes: false,
    cdataPropName: "#cdata",
    commentPropName: "#comment",
  };
  const out = new StringSerializer({ declaration: false });
  await sendOrderedTree(new XMLParser(options).parse(`<?xml version="1.0"?>${xml}`), out, options);
  expect(out.toString()).toBe(xml);
  await expect(sendOrderedTree({ a: 1 }, new StringSerializer())).rejects.toThrow("preserveOrder");
});
