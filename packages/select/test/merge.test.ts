import { xmlSource } from "@x/parser";
import { Sink } from "@x/receiver-core";
import { merge, records, Splitter } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { ContractChecker } from "@x/testkit";
import { errorOf, feed } from "test-helpers";
import { expect, test, vi } from "vitest";

const sourcesOf = (texts) =>
  texts.map((text, i) => xmlSource(text, { systemId: `f${i + 1}`, multipleDocuments: true }));

async function merged(texts, options = { path: "i" }) {
  const out = new StringSerializer({ declaration: false });
  let summary = {};
  await merge(sourcesOf(texts), { ...options, onSummary: (given) => (summary = given) })(out);
  return { xml: out.toString().trimEnd(), ...summary };
}

test.each(["i", "i[. > 0]", "i[count(//i) > 0]"])("the others' %s follow the first's last", async (path) => {
  const texts = [
    "<!--a--><r><h/><g><i>1</i></g>b<g><i>2</i><t/></g><u/></r><?z?>",
    "<r><h>lost</h><g> <i>3</i></g><g><i>4</i></g></r><r/>",
    "<i>5</i>",
  ];
  expect(await merged(texts, { path })).toMatchObject({
    xml: "<!--a-->\n<r><h/><g><i>1</i></g>b<g><i>2</i> <i>3</i><i>4</i><i>5</i><t/></g><u/></r>\n<?z?>",
    ...{ count: 5, skipped: 3, skippedLeaves: 1, moved: 2, unmatched: 1, otherDocTypes: 0 },
  });
});

test("records keep their namespaces, and a parent with other attributes is another", async () => {
  const texts = [
    '<r xmlns="d" xmlns:p="u"><i/></r>',
    '<r xmlns:p="v"><i p:k="1"/></r>',
    '<r xmlns="d" k="1"><i/></r>',
  ];
  expect(await merged(texts)).toMatchObject({
    xml: '<r xmlns="d" xmlns:p="u"><i/><i xmlns="" xmlns:p="v" p:k="1"/><i/></r>',
    moved: 2,
  });
});

test("splitting with the header and merging give the document back", async () => {
  const xml =
    '<!DOCTYPE r SYSTEM "d">\n<r>\n  <c k="1">\n    <h/>\n    <i>&e;</i>\n    <i k="&e;"/>\n    <i/>\n  </c>\n</r>';
  const parts = [];
  const createPart = (index) => (parts[index] = new StringSerializer());
  feed(xml, new Splitter("i", { records: 1, keepHeader: true, createPart }));
  expect([parts.length, await merged(parts.map(String))]).toMatchObject([
    3,
    { xml, moved: 0, otherDocTypes: 0 },
  ]);
});

test("a first document without records takes them where the next has them", async () => {
  const texts = ["<r>\n <c>\n  <h/>\n </c>\n <x><c/></x></r>", "<r/>", "<r><c>\n  <i/></c></r>"];
  expect((await merged(texts)).xml).toBe("<r>\n <c>\n  <h/>\n  <i/>\n </c>\n <x><c/></x></r>");
});

test.each([
  ["<r/>", "<r><c><i/></c></r>", /nor a <c>/],
  ["<i/>", "<r><i/></r>", /new root/],
  ["<r/>", "<i/>", /new root/],
])("%s has no place for the records of %s", async (first, second, message) => {
  await expect(merged([first, second])).rejects.toMatchObject({
    code: "XML_NO_PLACE",
    message: expect.stringMatching(message),
    location: { systemId: "f2" },
  });
});

test("only a trailer has to be held, and it is bounded", async () => {
  const [much, options] = ["<x/>".repeat(100), { path: "i", maxRecordSize: 500 }];
  expect((await merged([`<r>${much}<i/>${much}<i/></r>`, "<r><i/></r>"], options)).xml).toBe(
    `<r>${much}<i/>${much}<i/><i/></r>`,
  );
  expect((await merged([`<r>${much}</r>`, "<r><i/></r>"], options)).xml).toBe(`<r>${much}<i/></r>`);
  await expect(merged([`<r><i/>${much}</r>`, "<r><i/></r>"], options)).rejects.toMatchObject({
    code: "XML_BUFFER_LIMIT",
  });
});

test.each([
  ["<i>&e;</i>", { path: "i" }],
  ['<i k="&e;"/>', { path: "i" }],
  ["<i>&e;</i>", { root: "all" }],
])("the reference in %s cannot leave its DOCTYPE, with %j", async (record, options) => {
  const texts = ['<!DOCTYPE r SYSTEM "a"><r><i/></r>', `<!DOCTYPE r SYSTEM "b">\n<r>${record}</r>`];
  await expect(merged(texts, options)).rejects.toMatchObject({
    code: "XML_UNEXPANDED_ENTITY",
    location: { systemId: "f2", line: 2 },
  });
});

test("what another DOCTYPE declares is written out", async () => {
  const second = '<!DOCTYPE r [<!ENTITY e "2"><!ATTLIST i k CDATA "v">]><r><i>&e;</i></r>';
  expect(await merged(["<r><i/></r>", second])).toMatchObject({
    xml: '<r><i/><i k="v">2</i></r>',
    otherDocTypes: 1,
  });
});

test("whole documents go under a new root", async () => {
  expect(await merged(["<!DOCTYPE a><!--c--><a/>", '<b xmlns="d"/><c/>'], { root: "Q{d}all" })).toMatchObject(
    {
      xml: '<all xmlns="d">\n<!--c--><a xmlns=""/>\n<b/>\n<c xmlns=""/>\n</all>',
      count: 3,
      otherDocTypes: 1,
    },
  );
});

const unreadable = () => Promise.reject(new Error("unreadable"));

test.each([{ path: "i" }, { root: "all" }])("the destination gets one stream, with %j", async (options) => {
  for (const [last, end] of [
    [xmlSource("<r><i/></r>"), "close"],
    [xmlSource("<r><i>"), "abort"],
    [unreadable, "abort"],
  ]) {
    const out = new ContractChecker();
    const outcome = await merge(
      [xmlSource("<r><i/></r>"), last],
      options,
    )(out).then(
      () => "close",
      () => "abort",
    );
    expect([outcome, ...out.describe().filter((line) => /^(open|close|abort)/.test(line))]).toEqual([
      end,
      "open",
      end,
    ]);
  }
});

test("a loop that is left stops a later source that is waiting, and no more are opened", async () => {
  const opened = [];
  const cancel = vi.fn();
  const endless = new ReadableStream({
    start: (controller) => controller.enqueue("<r><i>2</i>"),
    cancel,
  });
  function* sources() {
    for (const input of ["<r><i>1</i></r>", endless, "<r/>"]) {
      opened.push(input);
      yield xmlSource(input);
    }
  }
  for await (const { n } of records(merge(sources(), { path: "i" }), "i", { fields: { n: "." } }))
    if (n === "2") break;
  expect([opened.length, cancel.mock.calls.length]).toEqual([2, 1]);
});

test("misuse is refused", async () => {
  const codes = [{}, { path: "i", root: "r" }, { path: "@k" }].map(
    (options) => errorOf(() => merge([], options)).code,
  );
  expect(codes).toEqual(["XML_BAD_OPTION", "XML_BAD_OPTION", "XPST0003"]);
  for (const sources of [[], ["<r/>"]])
    await expect(merge(sources, { path: "i" })(new Sink())).rejects.toMatchObject({ code: "XML_BAD_CALL" });
});
