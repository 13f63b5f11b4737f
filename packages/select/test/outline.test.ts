import { xmlSource } from "@x/parser";
import { Sink, startTag } from "@x/receiver-core";
import { outline, SelectFilter } from "@x/select";
import { feed } from "test-helpers";
import { expect, test } from "vitest";

const of = (texts, options) =>
  outline(
    texts.map((text) => xmlSource(text)),
    options,
  );
const lines = ({ paths }) =>
  paths.map(({ path, count, min, max, sample }) => `${path} ${count} ${min}..${max} ${sample}`);

test("paths are counted over all documents, and within each parent", async () => {
  const texts = [
    '<r><i><b/><b> x\n y </b><b>z</b></i><i k=""><b/><c/></i><i k="v"><b/><b/></i></r>',
    "<r>a<i><b/></i>b</r>",
    "<s/>",
  ];
  expect(lines(await of(texts))).toEqual([
    "/r 2 0..1 a",
    "/r/i 4 1..3 null",
    "/r/i/@k 2 0..1 v",
    "/r/i/b 7 1..3 x y",
    "/r/i/c 1 0..1 null",
    "/s 1 0..1 null",
  ]);
});

const NAMES = `<r xmlns="d" xmlns:p="u" xmlns:q="u"><a k="" p:k="" xml:lang=""/><p:a/><a xmlns=""/><a xmlns="{'}"/><p:b/><p:c/><q:c/><div/></r>`;

test("names are as they were written, unless that is ambiguous", async () => {
  expect((await of([NAMES])).paths.map(({ path, namespace }) => `${path} ${namespace.slice(0, 4)}`)).toEqual([
    ...[
      "/r d",
      "/r/Q{d}a d",
      "/r/Q{d}a/@Q{}k ",
      "/r/Q{d}a/@Q{u}k u",
      "/r/Q{d}a/@xml:lang http",
      "/r/Q{u}a u",
    ],
    ...["/r/Q{}a ", "/r/a[namespace-uri()='{''}'] {'}", "/r/p:b u", "/r/c u", "/r/div d"],
  ]);
});

test.each([2, 3, 100])("each of %i paths selects what it counts", async (maxPaths) => {
  const { paths } = await of([NAMES], { maxPaths });
  const selected = paths.map(({ path }) => feed(NAMES, new SelectFilter(new Sink(), path)).summary.count);
  expect([paths.length, selected]).toEqual([Math.min(maxPaths, 11), paths.map(({ count }) => count)]);
});

test("past the cap, known paths are still counted and the rest is summed up", async () => {
  const result = await of(['<r><a/><b k="">text<a/></b><a k=""/></r>'], { maxPaths: 2 });
  expect([lines(result), result.omitted]).toEqual([["/r 1 1..1 null", "/r/a 2 2..2 null"], 4]);
  expect((await of([`<r><${"a".repeat(5000)}/></r>`], { maxPaths: 5 })).omitted).toBe(1);
  await expect(of([], { maxPaths: 0 })).rejects.toMatchObject({ code: "XML_BAD_OPTION" });
});

test.each([
  [`${" ".repeat(300)}a${" ".repeat(300)}b `, "a b"],
  [`${"😀".repeat(60)} `, "😀".repeat(60)],
  [`${"😀".repeat(60)} a`, `${"😀".repeat(59)}…`],
  [`a${"😀".repeat(500)}`, `a${"😀".repeat(58)}…`],
])("sample %# is bounded, however its text is cut", async (text, sample) => {
  for (const pieces of [[text], text.split("")]) {
    const { paths } = await outline(async (out) => {
      out.open();
      out.startElement(startTag("r"));
      for (const piece of pieces) out.characters(piece);
      out.endElement();
      out.close();
    });
    expect(paths[0].sample).toBe(sample);
  }
});

test("a bad source fails it, unless onError takes the failure", async () => {
  const [texts, codes] = [["<r><a>", "<r><a/></r>"], []];
  await expect(of(texts)).rejects.toMatchObject({ code: "XML_TRUNCATED" });
  const result = await of(texts, { onError: ({ code }) => codes.push(code) });
  expect([codes, lines(result)]).toEqual([["XML_TRUNCATED"], ["/r 2 1..1 null", "/r/a 2 1..1 null"]]);
});
