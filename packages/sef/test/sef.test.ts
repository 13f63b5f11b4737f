import { readFileSync } from "node:fs";
import { CheckSumFilter, StampFilter } from "@x/checksum";
import { Sink } from "@x/receiver-core";
import { editSef, parseSef, SEF_NAMESPACE, SefSerializer } from "@x/sef";
import { ContractChecker } from "@x/testkit";
import { errorOf, feed } from "test-helpers";
import { expect, test } from "vitest";

const files = ["2", "3"].map((version) =>
  readFileSync(new URL(`fixtures/hello.saxonjs${version}.sef.json`, import.meta.url), "utf8"),
);

async function verifies(json) {
  const filter = new CheckSumFilter(new Sink());
  filter.setCheckExistingChecksum(true);
  await parseSef(json, filter);
  return filter.isChecksumCorrect();
}

test.each(files)("real files verify whatever their key order, and come back byte for byte", async (json) => {
  const reversed = JSON.parse(json, (_, value) =>
    value.N ? Object.fromEntries(Object.entries(value).reverse()) : value,
  );
  expect(
    await Promise.all(
      [json, JSON.stringify(reversed, null, 1), json.replace("hello", "jello")].map(verifies),
    ),
  ).toEqual([true, true, false]);
  const blocks = [];
  await parseSef(json, new StampFilter(new SefSerializer((bytes) => blocks.push(bytes))));
  expect(Buffer.concat(blocks).toString()).toBe(json);
});

test("editing touches only the root's values", () => {
  const json = '{\n  "N": "a",\n  "C": [{ "N": "b", "k": "1" }],\n  "k": "\\u0031"\n}\n';
  expect(editSef(json, { k: "1" })).toBe(json);
  expect(editSef(json, { Σ: "f", k: '"' })).toBe(
    '{\n  "N": "a",\n  "C": [{ "N": "b", "k": "1" }],\n  "k": "\\"",\n  "Σ": "f"\n}\n',
  );
  expect(errorOf(() => editSef(json, { N: "b" })).code).toBe("XML_BAD_OPTION");
});

test("nesting 100,000 deep needs no recursion", async () => {
  const out = new ContractChecker();
  await parseSef(`${'{"N":"a","C":['.repeat(100_000)}${"]}".repeat(100_000)}`, out);
  expect(out.events).toHaveLength(200_004);
});

test.each([
  ['{"a":"1"}', 1, '"N"'],
  ['{"N":"a","k":1}', 14, "a string"],
  ['{"N":"a","N":"b"}', 10, "twice"],
  ['{"N":"a","C":[{"N":"b"},]}', 25, "an object"],
  ['{"N":"a",}', 10, "a key"],
  ['{"N":"\\x"}', 6, "escape"],
  ['{"N":"a', 8, "cut short"],
  ['{"N":"a"} x', 11, "nothing after"],
])("%s is refused", async (json, column, message) => {
  const out = new ContractChecker();
  await expect(parseSef(json, out)).rejects.toMatchObject({
    code: "XML_BAD_SEF",
    location: { column },
    message: expect.stringContaining(message),
  });
  out.assertEnded();
});

test.each(["<b>text</b>", "<b xmlns=''/>", "<b C=''/>", "<?p?>"])("%s cannot be written", (content) => {
  expect(
    errorOf(() => feed(`<a xmlns="${SEF_NAMESPACE}">${content}</a>`, new SefSerializer(() => {}))).code,
  ).toBe("XML_BAD_SEF");
});
