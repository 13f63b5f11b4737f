import { JsonLinesWriter, objects } from "@x/convert";
import { LOSSLESS_OPTIONS, readRecords } from "@x/fast-xml-parser";
import { parse } from "@x/parser";
import { SelectFilter } from "@x/select";
import fc from "fast-check";
import { chunksOf } from "test-helpers";
import { expect, test } from "vitest";

const NAMES = [
  "a",
  "a",
  "b",
  "p:a",
  "q:a",
  "__proto__",
  "constructor",
  "toString",
  "_1",
  "NaN",
  "e5",
  "é\u{10000}",
];
const BLANKS = ["\n", "\n  ", "\n\t", " ", "&#13;\n"];
const TEXTS = [
  "x",
  " y\n",
  "007",
  "&amp;#65;",
  '"\\&#9;',
  "&lt;\u{1F600}\u2028",
  "<![CDATA[\n]]>",
  "<![CDATA[<]]]]><![CDATA[>]]>",
];
const OTHERS = [
  "<!--c-->",
  "<?t?>",
  "<?t words?>",
  `<?t k="1" l = '&amp;&#65;' m k="2"?>`,
  `<?u it's k="1"?>`,
];
const ATTRIBUTES = [
  'k="1"',
  "p:k='\"&#10;&#13;&amp;'",
  '__proto__=""',
  'xml:space="preserve"',
  'xml:space="default"',
  'xmlns="d"',
  'xmlns=""',
  'xmlns:q="other"',
];

const attributes = fc
  .uniqueArray(fc.constantFrom(...ATTRIBUTES), { maxLength: 2, selector: (it) => it.split("=")[0] })
  .map((list) => list.map((it) => ` ${it}`).join(""));

function elements(depth, leaves) {
  const child = depth === 0 ? leaves : fc.oneof(leaves, elements(depth - 1, leaves));
  return fc
    .tuple(fc.constantFrom(...NAMES), attributes, fc.array(child, { maxLength: 6 }))
    .map(([name, list, content]) => `<${name}${list}>${content.join("")}</${name}>`);
}

/** Most text is blank, or nearly every element would lie in mixed content. */
const anyLeaf = fc.constantFrom(...Array(6).fill(BLANKS).flat(), ...TEXTS, ...OTHERS);
const documents = (leaves) =>
  fc
    .tuple(attributes, fc.array(elements(3, leaves), { minLength: 1, maxLength: 2 }))
    .map(([list, records]) => `<o xmlns:p="u" xmlns:q="u"><r${list}>${records.join("\n")}</r></o>`);

/** The lines, warnings and error code that `convert` gives for the records of a document. */
async function outcome(xml, chunkSize, convert) {
  const result = { text: "", warnings: [], error: undefined };
  const onWarning = (warning) => result.warnings.push(`${warning.code} ${warning}`);
  const source = (out) =>
    parse(chunksOf(Buffer.from(xml), chunkSize), new SelectFilter(out, "/o/r/*"), { onWarning });
  try {
    await convert(source, (text) => {
      result.text += text;
    });
  } catch (error) {
    result.error = error.code;
  }
  return result;
}

const viaBridge =
  ({ preserveOrder, maxRecordSize, arrays = [] }) =>
  async (source, print) => {
    const isArray = (name, path) => path.includes(".") && arrays.includes(name.replace(/^\w+:/, ""));
    const parserOptions = { ...LOSSLESS_OPTIONS, preserveOrder, isArray };
    for await (const record of readRecords(source, { parserOptions, maxRecordSize }))
      print(`${JSON.stringify(preserveOrder ? record[0] : record)}\n`);
  };
const viaObjects = (options) => async (source, print) => {
  for await (const record of objects(source, options)) print(`${JSON.stringify(record)}\n`);
};
const viaLines = (options) => (source, print) =>
  source(new JsonLinesWriter((bytes) => print(Buffer.from(bytes).toString()), options));

test.each([{}, { preserveOrder: true }, { arrays: ["a"] }])(
  "objects and lines are the bridge's, with %j",
  (options) =>
    fc.assert(
      fc.asyncProperty(documents(anyLeaf), fc.integer({ min: 1, max: 300 }), async (xml, chunkSize) => {
        const expected = await outcome(xml, 1e6, viaBridge(options));
        expect(expected.error).toBeUndefined();
        expect(await outcome(xml, chunkSize, viaObjects(options))).toEqual(expected);
        expect(await outcome(xml, chunkSize, viaLines(options))).toEqual(expected);
      }),
      { seed: 11, numRuns: 250 },
    ),
);

test.each([
  [
    "children of many names",
    Array.from({ length: 90 }, (_, i) => `<n${(i * 7) % 40}>${i}</n${(i * 7) % 40}>`).join(""),
  ],
  ["line breaks between instructions", "\n<?t?>\n<?t?>\n"],
  ["sections around a comment", "<![CDATA[x]]><!--c--><![CDATA[y]]>"],
])("%s are the bridge's too", async (_, content) => {
  const xml = `<o><r><a>${content}</a></r></o>`;
  for (const options of [{}, { preserveOrder: true }])
    expect(await outcome(xml, 1e6, viaLines(options))).toEqual(await outcome(xml, 1e6, viaBridge(options)));
});

test("a record that the bridge takes is taken, and one twice as long as the limit is refused", () =>
  fc.assert(
    fc.asyncProperty(
      documents(fc.constantFrom("text ", "\n")),
      fc.integer({ min: 1, max: 400 }),
      async (xml, maxRecordSize) => {
        const ours = await outcome(xml, 1e6, viaLines({ maxRecordSize }));
        const atLimit = await outcome(xml, 1e6, viaBridge({ maxRecordSize }));
        const atTwice = await outcome(xml, 1e6, viaBridge({ maxRecordSize: 2 * maxRecordSize + 20 }));
        if (atLimit.error === undefined) expect(ours).toEqual(atLimit);
        if (atTwice.error !== undefined) expect(ours.error).toBe("XML_BUFFER_LIMIT");
      },
    ),
    { seed: 11, numRuns: 150 },
  ));
