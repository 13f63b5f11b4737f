import { Sink } from "@x/receiver-core";
import { chunksOf, errorOf, feed, linesOf } from "test-helpers";
import { describe, expect, test, vi } from "vitest";
import { InputBuffer } from "../src/input/buffer.ts";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
const chain = (depth, use) =>
  `<!DOCTYPE a [${times(depth, (i) => `<!ENTITY e${i} "${i + 1 < depth ? `&e${i + 1};` : "x"}">`)}]>${use}`;
const TOKENS = {
  name: (size) => `<${"a".repeat(size)}/>`,
  value: (size) => `<a k="${">".repeat(size)}" m="${"é".repeat(size >> 1)}"/>`,
  comment: (size) => `<a><!--${">".repeat(size)}--></a>`,
  instruction: (size) => `<a><?p ${">".repeat(size - 2)}?></a>`,
  doctype: (size) => `<!DOCTYPE a [<!--${">".repeat(size - 22)}-->]><a/>`,
  reference: (size) => `<a>&#${"0".repeat(size - 2)}65;</a>`,
  space: (size) => `<a${" ".repeat(size)}/>`,
};

describe.each([
  ["maxDepth", 10_000, (n) => "<a>".repeat(n) + "</a>".repeat(n)],
  ["maxAttributes", 10_000, (n) => `<a${times(n, (i) => ` k${i}=""`)}/>`],
  ["maxAttributes", 10_000, (n) => `<a${times(n, (i) => ` xmlns:p${i}="u${i}"`)}/>`],
  ["maxEntityDepth", 64, (n) => chain(n, "<a>&e0;</a>")],
  ["maxEntityDepth", 64, (n) => chain(n, "<a k='&e0;'/>")],
])("%s", (option, limit, make) => {
  test("is exact, names its option, and lifts without recursion", () => {
    expect(linesOf(make(limit)).at(-1)).toBe("endElement");
    expect(errorOf(() => feed(make(limit + 1), new Sink())).message).toContain(option);
    feed(make(50_000), new Sink(), { [option]: Infinity });
  });
});

test.each(Object.keys(TOKENS))(
  "maxTokenSize is exact for a %s, and its refusal does not depend on chunks",
  (kind) => {
    const options = { maxTokenSize: 3000 };
    const errors = [1, 100, 10_000].map((size) => {
      feed(chunksOf(TOKENS[kind](3000), size), new Sink(), options);
      return String(errorOf(() => feed(chunksOf(TOKENS[kind](3001), size), new Sink(), options)));
    });
    expect(new Set(errors).size).toBe(1);
    expect(errors[0]).toContain("maxTokenSize");
  },
);

test.each(Object.keys(TOKENS))("a huge %s in tiny chunks is scanned in linear work", (kind) => {
  let scanned = 0;
  const { beginScan } = InputBuffer.prototype;
  const spy = vi.spyOn(InputBuffer.prototype, "beginScan").mockImplementation(function () {
    scanned += this.input.end - this.input.pos;
    beginScan.call(this);
  });
  const bytes = Buffer.from(TOKENS[kind](500_000));
  feed(chunksOf(bytes, 16), new Sink());
  spy.mockRestore();
  expect(scanned / bytes.length).toBeGreaterThan(0.99);
  expect(scanned / bytes.length).toBeLessThan(8);
});

test("expansion is limited in content, attributes, defaults and parameter entities", () => {
  const laughs = (sign, percent = "") =>
    times(10, (i) => `<!ENTITY ${percent}e${i} "${i ? `${sign}e${i - 1};`.repeat(10) : ""}">`);
  for (const xml of [
    `<!DOCTYPE a [${laughs("&")}]><a>&e9;</a>`,
    `<!DOCTYPE a [${laughs("&")}]><a k="&e9;"/>`,
    `<!DOCTYPE a [${laughs("&#37;", "% ")}%e9;]><a/>`,
    `<!DOCTYPE a [<!ATTLIST b k CDATA "${"x".repeat(10_000)}">]><a>${"<b/>".repeat(1000)}</a>`,
  ]) {
    expect(errorOf(() => feed(xml, new Sink())).message).toContain("maxExpansionRatio");
  }
  const modest = `<!DOCTYPE a [<!ENTITY e "${"x".repeat(200)}">]><a>${"&e;".repeat(100_000)}</a>`;
  feed(modest, new Sink());
  expect(errorOf(() => feed(modest, new Sink(), { maxExpansionRatio: 10 })).code).toBe("XML_EXPANSION_LIMIT");
});

test("built-in references never count, and text and CDATA have no limit", () => {
  const xml = `<a>${"&amp;&#65;".repeat(1000)}<![CDATA[${"x".repeat(9000)}]]></a>`;
  expect(
    linesOf(chunksOf(xml, 50), { maxTokenSize: 10, expansionThreshold: 1, maxExpansionRatio: 0.001 }),
  ).toHaveLength(4);
});

test("repeated attributes are still found after the name cache has turned over", () => {
  const many = times(40_000, (i) => `<n${i} k${i}="" k=""/>`);
  feed(`<a>${many}</a>`, new Sink());
  expect(errorOf(() => feed(`<a>${many}<n1 k="" k1="" k=""/></a>`, new Sink())).code).toBe(
    "XML_DUPLICATE_ATTRIBUTE",
  );
});

test("a limit must be a positive number", () => {
  for (const maxDepth of [0, Number.NaN, "5"])
    expect(errorOf(() => linesOf("<a/>", { maxDepth })).code).toBe("XML_BAD_OPTION");
});
