import { Canonicalizer } from "@x/c14n";
import { XmlParser } from "@x/parser";
import { StringSerializer } from "@x/serializer";
import { WhitespaceStripper } from "@x/strip";
import fc from "fast-check";
import { errorOf } from "test-helpers";
import { expect, test } from "vitest";

function read(input, out) {
  const parser = new XmlParser(out, { preserve: true });
  parser.write(input);
  parser.end();
}

function formatted(input, options = { indent: 2 }) {
  const out = new StringSerializer({ preserve: true, ...options });
  read(input, out);
  return out.toString();
}

const ENTITIES = "<!DOCTYPE r [<!ENTITY e '<a/><a/>'><!ENTITY none ''>]>\n";

test.each([
  [
    "<?xml version='1.0'?><r><a  k = '1' /><b><c></c></b></r>",
    "<?xml version='1.0'?>\n<r>\n  <a  k = '1' />\n  <b>\n    <c></c>\n  </b>\n</r>",
  ],
  [
    "\ufeff<r>\r\n<a/>  \r\n\r\n \r\n\t<b><c/></b></r>\r\n",
    "\ufeff<r>\r\n  <a/>\r\n\r\n  <b>\r\n    <c/>\r\n  </b>\r\n</r>\r\n",
  ],
  [
    "<r> <!--1-->\n<a/>   <!--2-->\n<a/><!--3-->\n<a/><!--4--><a/></r> <!--5-->",
    "<r> <!--1-->\n  <a/>   <!--2-->\n  <a/><!--3-->\n  <a/>\n  <!--4-->\n  <a/>\n</r> <!--5-->",
  ],
  ["\n<!--c-->\n\n\n<r>\n<!--only-->\n</r>", "<!--c-->\n\n<r>\n  <!--only-->\n</r>"],
])("%j is laid out", (input, output) => {
  expect(formatted(input)).toBe(output);
});

test.each([
  "<r>a <b><c/><c/></b>\n</r>",
  "<r><b>a</b> <i>b</i></r>",
  "<r xml:space='preserve'><a><b/></a>\n</r>",
  "<r>\n </r>",
  "<r><a/>&#10;<a/></r>",
  "<r><a/><![CDATA[\n]]></r>",
  `${ENTITIES}<r>&e;</r>`,
  `${ENTITIES}<r>&none;<a/></r>`,
  "<r><a/><![CDATA[]]></r>",
])("%j is left alone", (input) => {
  expect([formatted(input), formatted(input, { minify: true })]).toEqual([
    input,
    input.replace("]>\n", "]>"),
  ]);
});

test("minify takes out indentation, and no space that may part words", () => {
  const prose =
    "<p><b>a</b>\n<i>b</i></p><p><s><b>a</b> </s><i>b</i></p><p><b>a</b>\n<i>b</i>\n</p><p><s><b>a</b> <!----></s><i>b</i></p>";
  expect(
    formatted(`<?xml version='1.0'?>\n<r>\n  <a/> <!--c-->\n\n  ${prose}\n</r>\n`, { minify: true }),
  ).toBe(`<?xml version='1.0'?><r><a/><!--c-->${prose}</r>\n`);
});

test("past the lookahead, wrapped words are kept, and a word space is an error", () => {
  const wrapped = `<p>${"<w>a</w>\n".repeat(50)}</p>`;
  expect(formatted(wrapped, { minify: true, indentLookahead: 200 })).toBe(wrapped);
  const input = `<r>\n${"<a/>\n".repeat(9)}<b>a</b> <i>b</i></r>`;
  for (const options of [{ minify: true }, { indent: 2 }])
    expect(errorOf(() => formatted(input, { ...options, indentLookahead: 100 })).code).toBe(
      "XML_INDENT_LIMIT",
    );
});

test("a level can be a tab, with or without preserve", () => {
  for (const preserve of [true, false])
    expect(formatted("<r><a/></r>\n", { indent: "tab", preserve, declaration: false })).toBe(
      "<r>\n\t<a/>\n</r>\n",
    );
});

test("formatting twice is formatting once, and changes no more than blank text", () => {
  const leaf = fc.constantFrom(
    "",
    " ",
    "\n",
    "\r\n\r\n\t",
    "\n ",
    "<!--c-->",
    "<?p?>",
    "<a/>",
    "<a/>",
    "<a>x</a>",
    "&#32;",
    "w",
    "&e;",
  );
  const { content } = fc.letrec((tie) => ({
    content: fc
      .array(
        fc.oneof(
          { maxDepth: 3 },
          { arbitrary: leaf, weight: 4 },
          { arbitrary: tie("content").map((it) => `<b>${it}</b>`), weight: 1 },
        ),
        { maxLength: 5 },
      )
      .map((it) => it.join("")),
  }));
  const canonical = (input) => {
    const blocks = [];
    read(
      input,
      new WhitespaceStripper(new Canonicalizer((block) => void blocks.push(block), { comments: true })),
    );
    return String(Buffer.concat(blocks));
  };
  const property = fc.property(content, fc.constantFrom({ indent: 3 }, { minify: true }), (body, options) => {
    const input = `${ENTITIES}<r>${body}</r>`;
    const once = formatted(input, options);
    expect([formatted(once, options), canonical(once)]).toEqual([once, canonical(input)]);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
