import { execFileSync } from "node:child_process";
import { Canonicalizer, findDifference } from "@x/c14n";
import { parse } from "@x/parser";
import { StringSerializer } from "@x/serializer";
import { documents } from "@x/testkit";
import fc from "fast-check";
import { chunksOf, errorOf, feed, hasProgram, send } from "test-helpers";
import { expect, test } from "vitest";

function canonical(xml, options) {
  const blocks = [];
  feed(xml, new Canonicalizer((bytes) => blocks.push(bytes), options));
  return Buffer.concat(blocks).toString();
}

const texts = documents().map((events) => send(events, new StringSerializer()).toString());
const difference = (a, b, options) =>
  findDifference(
    (out) => parse(chunksOf(a, 5), out),
    (out) => parse(chunksOf(b, 17), out),
    options,
  );

test.skipIf(!hasProgram("xmllint")).each([
  ["--c14n", false],
  ["--exc-c14n", true],
])("it equals xmllint %s", (flag, exclusive) => {
  const examples = [
    ['<a xmlns="urn:d" xmlns:u="urn:u" \uFF21="1" \u{10000}="2"><b xmlns=""><u:c xmlns="urn:d"/></b></a>'],
  ];
  fc.assert(
    fc.property(texts, (xml) => {
      expect(canonical(xml, { comments: true, exclusive })).toBe(
        execFileSync("xmllint", [flag, "-"], { input: xml, encoding: "utf8" }),
      );
    }),
    { examples, numRuns: 100 },
  );
});

test("comments are left out unless asked for", () => {
  expect(canonical("<!--1--><?p?><a>x<!--2-->y</a><?q d?><!--3-->")).toBe("<?p?>\n<a>xy</a>\n<?q d?>");
});

test("prefixes are renamed in the order of their URIs, and keep their numbers", () => {
  expect(
    canonical(
      '<r xmlns:z="urn:a" xmlns:a="urn:z" xmlns:idle="urn:i"><a:e z:k="1" k="2" xml:id="x"/><e xmlns="urn:z"/></r>',
      { ignorePrefixes: true },
    ),
  ).toBe(
    '<n0:r xmlns:n0=""><n2:e xmlns:n1="urn:a" xmlns:n2="urn:z" k="2" xml:id="x" n1:k="1"></n2:e><n2:e xmlns:n2="urn:z"></n2:e></n0:r>',
  );
});

test.each(["<a>&e;</a>", "<a k='&e;'/>"])("it refuses the unknown content of %s", (root) => {
  expect(errorOf(() => canonical(`<!DOCTYPE a SYSTEM "d">${root}`)).code).toBe("XML_UNEXPANDED_ENTITY");
});

test("there is no difference exactly when the canonical forms are equal", async () => {
  const edits = [
    ["p", "z"],
    ["a", "b"],
    [/<!--[^-]*-->/, ""],
    [/<!\[CDATA\[(\w*)\]\]>/, "$1"],
    [/ xmlns:q/, ' xmlns:idle="urn:i"$&'],
    ["secret", "secre"],
    [/<\?target.*?\?>/s, ""],
  ];
  const options = fc.record({
    comments: fc.boolean(),
    exclusive: fc.boolean(),
    ignorePrefixes: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(texts, fc.constantFrom(...edits), options, async (text, [from, to], chosen) => {
      const a = text.slice(text.indexOf("\n"));
      const b = from === "p" ? a.replace(/\bp(?=[:=])/g, to) : a.replace(from === "a" ? /(?<=>)a/ : from, to);
      expect((await difference(a, b, chosen)) === undefined).toBe(
        canonical(a, chosen) === canonical(b, chosen),
      );
    }),
    { numRuns: 500 },
  );
});

test.each([
  ['<a><b/><b k="1"/></a>', "<a><b/>\n</a>", "/a", ["element", "b"], ["text", "\n"]],
  ['<a><b/><b k="1"/></a>', '<a><b/><b k="2"/></a>', "/a/b[2]/@k", ["attribute", "1"], ["attribute", "2"]],
  ["<a/>", '<a xmlns:p="u"/>', "/a/@xmlns:p", ["nothing", ""], ["attribute", "u"]],
  ["<a>ab</a>", "<a>a<![CDATA[bc]]></a>", "/a", ["text", "ab"], ["text", "abc"]],
  ["<a><b/></a>", "<a/>", "/a", ["element", "b"], ["end-tag", "a"]],
  ["<a/><?p d?>", "<a/>", "/", ["processing-instruction", "p d"], ["nothing", ""]],
  [
    `<a>${"x".repeat(99)}1</a>`,
    `<a>${"x".repeat(99)}2</a>`,
    "/a",
    ["text", `...${"x".repeat(40)}1`],
    ["text", `...${"x".repeat(40)}2`],
  ],
])("%s against %s", async (a, b, path, ...sides) => {
  const found = await difference(a, b);
  expect([found.path, ...[found.first, found.second].map(({ kind, value }) => [kind, value])]).toEqual([
    path,
    ...sides,
  ]);
});

test("the sources are read in step, and to their ends", async () => {
  const read = [0, 0];
  let lead = 0;
  const source = (side, size) => (out) =>
    parse(
      (function* () {
        yield "<a>";
        for (; read[side] < 10_000; read[side] += size) {
          lead = Math.max(lead, Math.abs(read[0] - read[1]));
          yield "<b/>".repeat(size);
        }
        yield "</a>";
      })(),
      out,
    );
  expect(await findDifference(source(0, 100), source(1, 1))).toBeUndefined();
  expect(lead).toBeLessThanOrEqual(200);
  await expect(difference("<a>1</a>", `<a>2${"<b/>".repeat(99)}`)).rejects.toMatchObject({
    code: "XML_TRUNCATED",
  });
});

test("Exclusive Canonical XML declares the listed prefixes as the inclusive form does", () => {
  const xml =
    '<p:a xmlns="d" xmlns:p="u" xmlns:q="v" xmlns:r="w"><p:b xmlns="" xmlns:q="x"><p:c xmlns:q="x"/></p:b></p:a>';
  expect(canonical(xml, { inclusivePrefixes: ["q", "#default", "absent", "xml"] })).toBe(
    '<p:a xmlns="d" xmlns:p="u" xmlns:q="v"><p:b xmlns="" xmlns:q="x"><p:c></p:c></p:b></p:a>',
  );
  for (const options of [{ inclusivePrefixes: ["a:b"] }, { inclusivePrefixes: [], ignorePrefixes: true }])
    expect(errorOf(() => canonical(xml, options)).code).toBe("XML_BAD_OPTION");
});
