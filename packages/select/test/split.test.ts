import { Sink } from "@x/receiver-core";
import { Splitter } from "@x/select";
import { StringSerializer } from "@x/serializer";
import fc from "fast-check";
import { errorOf, feed } from "test-helpers";
import { expect, test } from "vitest";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

function split(xml, path, options) {
  const outs = [];
  const createPart = (index) => (outs[index] = new StringSerializer());
  const splitter = feed(xml, new Splitter(path, { ...options, createPart }), { multipleDocuments: true });
  const texts = outs.map(String);
  return {
    parts: texts.map((text) => text.replace(DECLARATION, "").trimEnd()),
    sizes: texts.map((text) => Buffer.byteLength(text)),
    skipped: [splitter.skipped, splitter.skippedLeaves],
  };
}

const joined = (arbitrary, minLength = 0) =>
  fc.array(arbitrary, { minLength, maxLength: 5 }).map((all) => all.join(""));
const content = joined(
  fc.constantFrom(
    ...["é€😀", '&amp;&lt;>&#13;"\t', "&e;", "<!--é-->", "<?p?>", "<?p é?>", "<b/>", "<p:é></p:é>"],
    ...[
      "<![CDATA[<]]]]>",
      "<![CDATA[>&]]>",
      `<b xmlns="" xmlns:q="&lt;é" q:k='"&#9;&#10;&#13;>&e;&amp;'>b</b>`,
    ],
  ),
);
const record = content.map((inside) => `<i>${inside}</i>`);
const child = fc.oneof(
  record,
  fc.constantFrom("\n  ", "<h>é</h>", "text"),
  joined(record).map((inside) => `<p:g k="é" xmlns="g">\n ${inside}</p:g>`),
);
const document = fc
  .tuple(fc.constantFrom('SYSTEM "é"', 'PUBLIC "p" "s" [<!--é-->]'), joined(child), record, joined(child, 3))
  .map(([id, ...inside]) => `<!--c--><!DOCTYPE r ${id}><r xmlns="d" xmlns:p="u">${inside.join("")}</r>`);

test.each([{}, { keepHeader: true }, { root: "Q{n}all" }])(
  "sizes are known to the byte, with %j",
  (options) => {
    const property = fc.property(
      document,
      fc.constantFrom("i", "i[not(z)]"),
      fc.integer({ min: 1, max: 4 }),
      (given, path, records) => {
        const xml = options.root ? given.replaceAll("&e;", "") : given;
        const byCount = split(xml, path, { ...options, records });
        const [first] = byCount.sizes;
        const count = (part) => part.match(/<i[ />]/g).length;
        const sized = (maxSize) => {
          try {
            return split(xml, path, { ...options, maxSize });
          } catch (error) {
            // Later records can have larger ancestors.
            fc.pre(!error.message.includes("no room"));
            throw error;
          }
        };
        const [exact, short] = [sized(first), sized(first - 1)];
        expect(exact.parts[0]).toBe(byCount.parts[0]);
        expect(count(short.parts[0])).toBe(Math.max(1, count(byCount.parts[0]) - 1));
        expect(exact.parts.filter((part, i) => exact.sizes[i] > first && count(part) > 1)).toEqual([]);
        expect(count(exact.parts.join(""))).toBe(count(xml));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  },
);

test("whichever limit comes first ends a part, and a record that is too large stands alone", () => {
  const large = `<i>${"x".repeat(100)}</i>`;
  expect(split(`<r><i/><i/><i/>${large}<i/></r>`, "i", { records: 2, maxSize: 100 }).parts).toEqual(
    ["<i/>\n<i/>", "<i/>", large, "<i/>"].map((records) => `<r>\n${records}\n</r>`),
  );
});

test("a record that is too large to hold starts a part", () => {
  const xml = `<r><i/><i>${"x".repeat(500)}</i><i/></r>`;
  expect(split(xml, "i", { maxSize: 1e6, maxRecordSize: 200 }).parts.map((part) => part.length)).toEqual([
    13, 521,
  ]);
});

test("a size that leaves no room for records is refused", () => {
  expect(errorOf(() => split("<r><i/></r>", "i", { maxSize: 40 })).message).toMatch(
    /takes 49 bytes.*`maxSize`/,
  );
});

test.each(["i", "i[. > 0]", "i[count(//i) = 2]"])(
  "the header is in every part of %s, laid out as it was",
  (path) => {
    const head = "<?s?>\n<!DOCTYPE r>\n<r>\n  <t>a<!--b--></t>\n  <c>\n    <u/>\n    ";
    const xml = `${head}<i>1</i><x>between</x>\n    <i>2</i>\n  </c><!--after--><y/></r>`;
    expect(split(xml, path, { records: 1, keepHeader: true })).toMatchObject({
      parts: [1, 2].map((n) => `${head}<i>${n}</i>\n  </c>\n</r>`),
      skipped: [2, 2],
    });
  },
);

test("each document has its own header, and one without records is counted as left out", () => {
  const xml = "<a><h/><g><i/></g><k><i/></k></a><!--lost--><b><h/></b><c>t<i/></c>";
  expect(split(xml, "i", { records: 1, keepHeader: true })).toMatchObject({
    parts: ["<a><h/><g><i/></g></a>", "<a><h/><g/><k><i/></k></a>", "<c>t<i/></c>"],
    skipped: [2, 1],
  });
});

test("a header is bounded", () => {
  const options = { records: 1, keepHeader: true, maxRecordSize: 500 };
  expect(errorOf(() => split(`<r>${"<h/>".repeat(50)}<i/></r>`, "i", options))).toMatchObject({
    code: "XML_BUFFER_LIMIT",
    location: { line: 1 },
  });
  expect(split(`<r><i/>${"<h/>".repeat(50)}</r>`, "i", options).skipped).toEqual([50, 0]);
});

test("a DOCTYPE stays with its document when the path holds that back", () => {
  const { parts } = split("<!DOCTYPE a><a><i/></a><b><i/></b><!DOCTYPE c><c><i/></c>", "i[count(//i)]", {
    records: 5,
  });
  expect(parts.map((part) => part.replaceAll("\n", ""))).toEqual([
    "<!DOCTYPE a><a><i/></a>",
    "<b><i/></b>",
    "<!DOCTYPE c><c><i/></c>",
  ]);
});

test("under a new root, documents share parts and records keep their namespaces", () => {
  const xml = '<!DOCTYPE i><i/><r xmlns="d" xmlns:p="u"><i k="p:v"/><i/></r>';
  expect(split(xml, "i", { records: 2, root: "p:all", namespaces: { p: "n" } })).toMatchObject({
    parts: [
      '<p:all xmlns:p="n">\n<i/>\n<i xmlns:p="u" xmlns="d" k="p:v"/>\n</p:all>',
      '<p:all xmlns:p="n">\n<i xmlns:p="u" xmlns="d"/>\n</p:all>',
    ],
    skipped: [1, 1],
  });
});

test.each(["i/@k", "i/text()", "i | (//comment())[1]", "namespace::*", "/", "count(i)"])(
  "%s is refused before reading",
  (path) => {
    expect(errorOf(() => new Splitter(path, { records: 1, createPart: () => new Sink() }))).toMatchObject({
      code: "XPST0003",
      message: expect.stringContaining("must be elements"),
    });
  },
);

test.each(["r/node()", "r/..", "r/@k/self::node()[. = 1]"])(
  "%s is refused when it gives no element",
  (path) => {
    expect(errorOf(() => split("<r k='1'><i/>text</r>", path, { records: 1 })).code).toBe("XPTY0004");
  },
);

test.each([
  {},
  { maxSize: 0 },
  { maxSize: 99, records: 0 },
  { records: 1, root: "a b" },
  { records: 1, root: "p:a" },
  { records: 1, root: "a", keepHeader: true },
])("the options %j are refused", (options) => {
  expect(errorOf(() => new Splitter("i", options)).code).toBe("XML_BAD_OPTION");
});
