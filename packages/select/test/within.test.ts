import { getEventListeners } from "node:events";
import { PassThrough } from "node:stream";
import { parse } from "@x/parser";
import { nodeName, ProxyReceiver, pipe, Sink, XmlError } from "@x/receiver-core";
import { within } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { CommentStripper, WhitespaceStripper } from "@x/strip";
import { ContractChecker, checkFilter, Recorder } from "@x/testkit";
import fc from "fast-check";
import { chunksOf, errorOf, feed, isPending, through, turn } from "test-helpers";
import { expect, test } from "vitest";

const onItems = (change) => (next) =>
  Object.assign(new ProxyReceiver(next), { append: (item) => next.append(change(item)) });

/** A filter that passes its match on, and after `work` a comment with the result. */
const late = (work) => (next) =>
  new (class extends ProxyReceiver {
    text = "";
    characters(text) {
      this.text += text;
      this.next.characters(text);
    }
    async beforeClose() {
      this.next.comment(await work(this.text));
    }
  })(next);

/** What has been written when the parse has ended, and its failure. */
async function outcome(input, ...stages) {
  const blocks = [];
  const out = new XmlSerializer((bytes) => void blocks.push(bytes), { declaration: false });
  const error = await parse(input, pipe(...stages, out)).catch((error) => error);
  return [String(Buffer.concat(blocks)).trim(), error];
}

test("it keeps the contract", async () => {
  await checkFilter(within("a[b] | item/text() | @id | comment()", (next) => new CommentStripper(next)));
  await checkFilter(
    within(
      "b",
      late(async () => "x"),
      { concurrency: 2 },
    ),
    { runs: 20 },
  );
});

test("a fresh filter gets each match as a stream of its own, and the rest passes", () => {
  const streams = [];
  const stage = () => streams[streams.push(new ContractChecker()) - 1];
  expect(through("<r>1<i><i/></i>2<!--c--></r>", within("i | comment()", stage))).toBe("<r>12</r>");
  expect(streams.map((stream) => stream.describe().join())).toEqual([
    "open,startElement i,startElement i,endElement,endElement,close",
    'open,comment "c",close',
  ]);
});

test.each([
  ["@k", () => "new", '<r k="new" n="2">a<![CDATA[b]]></r>'],
  ["@k", () => [], '<r n="2">a<![CDATA[b]]></r>'],
  [
    "@k",
    (item) => [{ ...item, name: nodeName("p:j", "u") }, item],
    '<r xmlns:p="u" p:j="1" k="1" n="2">a<![CDATA[b]]></r>',
  ],
  ["text()", ({ value }) => value.toUpperCase(), '<r k="1" n="2">AB</r>'],
  ["@* | text()", (item) => item, '<r k="1" n="2">a<![CDATA[b]]></r>'],
])("%s comes as an item, and its result takes its place", (path, change, expected) => {
  expect(through('<r k="1" n="2">a<![CDATA[b]]></r>', within(path, onItems(change)))).toBe(expected);
});

test.each([
  ["@k", (item) => ({ ...item, name: nodeName("n") }), "XQDY0025"],
  ["@k", () => ({ kind: "comment", value: "" }), "XTDE0410"],
  ["namespace::*", (item) => item, "XML_BAD_CALL"],
  ["count(r)", (item) => item, "XPST0003"],
])("%s with a result that cannot stand there is refused", (path, change, code) => {
  expect(errorOf(() => through('<r k="1" n="2"/>', within(path, onItems(change)))).code).toBe(code);
});

test("an ancestor's xml:space holds in a match", () => {
  const strip = within("i", (next) => new WhitespaceStripper(next));
  expect(through('<r><i> </i><p xml:space="preserve"><i> </i></p></r>', strip)).toBe(
    '<r><i/><p xml:space="preserve"><i> </i></p></r>',
  );
});

test("order is kept and concurrency obeyed, whenever each filter finishes", async () => {
  const delays = fc.array(fc.nat(40), { minLength: 1, maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(
      delays,
      fc.integer({ min: 1, max: 6 }),
      fc.integer({ min: 3, max: 300 }),
      async (ticks, concurrency, size) => {
        let [running, most] = [0, 0];
        const work = async (text) => {
          most = Math.max(most, ++running);
          for (let i = 0; i < Number(text); i++) await undefined;
          running--;
          return text;
        };
        const slowItem = (next) =>
          Object.assign(new ProxyReceiver(next), {
            append() {},
            beforeClose: async () => next.append(await work("7")),
          });
        const xml = `<r>${ticks.map((n) => `<i>${n}</i>-<j k=""/>`).join("")}</r>`;
        expect(await outcome(chunksOf(xml, size), within("i", late(work), { concurrency }))).toEqual([
          xml.replace(/(\d+)<\/i>/g, "$&<!--$1-->"),
          undefined,
        ]);
        expect(most).toBeLessThanOrEqual(concurrency);
        expect((await outcome(chunksOf(xml, size), within("@k", slowItem, { concurrency })))[0]).toBe(
          xml.replaceAll('""', '"7"'),
        );
      },
    ),
  );
});

test("matches in different chunks are in flight together, and the source waits behind a slow one", async () => {
  let [started, chunks] = [0, 0];
  const source = (function* () {
    for (yield "<r>"; ; chunks++) yield `<i>1</i>${"x".repeat(50_000)}`;
  })();
  const controller = new AbortController();
  const stage = within(
    "i",
    late(() => (started++ === 0 ? new Promise(() => {}) : "")),
    { concurrency: 4 },
  );
  const parsing = parse(source, stage(new Sink()), { signal: controller.signal });
  expect(await isPending(parsing)).toBe(true);
  expect([started > 4, chunks < 30]).toEqual([true, true]);
  controller.abort("enough");
  await expect(parsing).rejects.toBe("enough");
});

const failAt = (bad) => async (text) => {
  if (text === bad) throw new XmlError("MINE", "no");
  await turn();
  return "ok";
};

test.each([
  [
    "a filter",
    "<r><i>1</i><i>2</i>\n<i>3</i><i>4</i></r>",
    { code: "MINE", location: { line: 2, column: 1 } },
  ],
  ["the input", "<r><i>1</i><i>2</i>\n<i>&</i></r>", { code: "XML_BAD_REFERENCE" }],
  ["a filter and then the input", "<r><i>1</i><i>2</i>\n<i>3</i>&</r>", { code: "MINE" }],
])("a failure of %s comes after the whole matches before it", async (_, xml, failure) => {
  for (const concurrency of [1, 8]) {
    const [written, error] = await outcome(xml, within("i", late(failAt("3")), { concurrency }));
    expect(error).toMatchObject(failure);
    expect(written).toMatch(/^<r><i>1<\/i><!--ok--><i>2<\/i><!--ok-->(\n<i(>3<\/i>)?)?$/);
  }
});

test("a failure and a result are heard while the source is idle", async () => {
  const source = new PassThrough();
  source.write("<r><i>1</i><i>3</i>");
  const [written, error] = await outcome(source, within("i", late(failAt("3")), { concurrency: 2 }));
  expect([written.includes("<!--ok-->"), error.code, source.destroyed]).toEqual([true, "MINE", true]);
});

test("an open filter is aborted with the stream, and the summary comes at its end", () => {
  const [filter, summaries] = [new ContractChecker(), []];
  errorOf(() => feed("<r><i>", within("i", () => filter)(new Recorder())));
  expect(filter.describe().at(-1)).toBe("abort");
  through(
    "<r><i><i/></i></r>",
    within("i", (next) => next, { onSummary: (summary) => summaries.push(summary) }),
  );
  expect(summaries).toEqual([{ count: 1, nested: 1, namesSeen: ["r"] }]);
});

test("values from matches that touch get no space between them, and those of one match do", async () => {
  const values = (next) => Object.assign(new Sink(), { endElement: () => next.append(["x", 1]) });
  expect(await through("<r><a/><a/></r>", within("a", values))).toBe("<r>x 1x 1</r>");
});

test("many filters in flight add no listener each to the stream's signal", async () => {
  const counts = [];
  const counting = (next) =>
    new (class extends ProxyReceiver {
      async beforeClose() {
        await turn();
        counts.push(getEventListeners(this.getPipelineConfiguration().signal, "abort").length);
      }
    })(next);
  await outcome(`<r>${"<a/>".repeat(40)}</r>`, within("a", counting, { concurrency: 32 }));
  expect(counts).toHaveLength(40);
  expect(Math.max(...counts)).toBeLessThan(10);
});
