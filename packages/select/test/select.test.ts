import { getAttribute, Sink } from "@x/receiver-core";
import { SelectFilter, Splitter } from "@x/select";
import selectPlugin from "@x/select/plugins/select";
import { StringSerializer } from "@x/serializer";
import { checkFilter, Recorder, sequences } from "@x/testkit";
import { errorOf, feed, isPending, SlowRecorder, through } from "test-helpers";
import { expect, test, vi } from "vitest";

const XML = `<a n="0" xmlns="d" xmlns:p="u"><b n="1" k="x"><b n="2"/><c n="3"/></b><p:b n="4" p:k="it's]"/><c n="5" xmlns=""><b n="6" xml:lang="ru"/></c></a>`;

function numbers(path, options) {
  const found = [];
  let depth = 0;
  const out = Object.assign(new Sink(), {
    startElement: (tag) => depth++ || found.push(getAttribute(tag, "n")),
    endElement: () => depth--,
  });
  feed(XML, new SelectFilter(out, path, options));
  return found.join("");
}

test("it keeps the contract", () =>
  checkFilter((next) => new SelectFilter(next, "a|item"), { inputs: sequences() }));

test.each([
  ["/a", "0"],
  ["/b", ""],
  ["/a/b", "14"],
  ["//b", "146"],
  ["b", "146"],
  ["c/b", "6"],
  ["/a//c", "35"],
  ["b//b", "2"],
  ["/*/*/*", "236"],
  ["p:b", "4"],
  ["q:b", "1"],
  ["p:*", "4"],
  ["*:c", "35"],
  ["Q{d}c", "3"],
  ["Q{}*", "5"],
  ["z:b", ""],
  [" /a/c | p:b | b/c ", "345"],
  ["b[@k]", "14"],
  ["b[@p:k]", "4"],
  ["b[@Q{}k]", "1"],
  ["*[ @k = 'x' ][@n]", "1"],
  [`b[@k="it's]"]`, "4"],
  ["b[@k='it''s]']", "4"],
  ["*[@xml:lang='ru']", "6"],
  ["c[@n='5']/b", "6"],
])("%s", (path, expected) => {
  expect(numbers(path, { namespaces: { q: "d" } })).toBe(expected);
});

test.each(["", "a/", "a[@k='v'", "a|", "a b", "///a"])("%j is refused", (path) => {
  expect(errorOf(() => numbers(path)).code).toBe("XPST0003");
});

test("a subtree keeps the namespaces in scope", () => {
  expect(through(XML, (next) => new SelectFilter(next, "c"))).toBe(
    '<c xmlns="d" xmlns:p="u" n="3"/>\n<c xmlns:p="u" n="5"><b n="6" xml:lang="ru"/></c>',
  );
});

test("it stops at its limit, and sums up", () => {
  const onLimit = vi.fn();
  expect([numbers("b", { limit: 2, onLimit }), onLimit.mock.calls.length]).toEqual(["14", 1]);
  expect(feed(XML, new SelectFilter(new Sink(), "b")).summary).toMatchObject({ count: 3, nested: 1 });
  expect(feed(XML, new SelectFilter(new Sink(), "z")).summary.namesSeen).toEqual([
    "Q{d}a",
    "Q{d}b",
    "Q{d}c",
    "Q{u}b",
    "c",
    "b",
  ]);
});

function split(xml, path, records) {
  const parts = [];
  const createPart = () => parts[parts.push(new StringSerializer({ declaration: false })) - 1];
  const { skipped } = feed(xml, new Splitter(path, { records, createPart }));
  return [skipped, ...parts.map((part) => part.toString().replaceAll("\n", ""))];
}

test("each part has the DOCTYPE and the ancestors of its records", () => {
  const doctype = '<!DOCTYPE r SYSTEM "d">';
  expect(
    split(
      `${doctype}<r k="v"><head><t/></head><g n="1"><i>1</i></g><g n="2"><i>&e;</i><i>3</i></g></r>`,
      "i",
      2,
    ),
  ).toEqual([
    2,
    `${doctype}<r k="v"><g n="1"><i>1</i></g><g n="2"><i>&e;</i></g></r>`,
    `${doctype}<r k="v"><g n="2"><i>3</i></g></r>`,
  ]);
  expect(split("<r><i/></r>", "/r", 5)).toEqual([0, "<r><i/></r>"]);
  expect(split("<r><i/><i/></r>", "i", 2)).toHaveLength(2);
});

test("a splitter waits for finished parts, and aborts the open one", async () => {
  const parts = [new SlowRecorder(), new Recorder()];
  const splitter = new Splitter("i", { records: 2, createPart: (index) => parts[index] });
  errorOf(() => feed("<r><i/><i/><i/>", splitter));
  expect([...parts.map(({ events }) => events.at(-1)[0]), await isPending(splitter.drain())]).toEqual([
    "close",
    "abort",
    true,
  ]);
});

test("open starts the path, the limit and the summary afresh", () => {
  const out = new Recorder();
  const filter = new SelectFilter(out, "/r/i | z", { limit: 1 });
  errorOf(() => feed("<r><old/><i><z>", filter));
  out.events.length = 0;
  feed("<r>outside<i/><i/></r>", filter);
  expect(out.describe()).toEqual(["open", "startElement i", "endElement", "close"]);
  expect(filter.summary).toEqual({ count: 1, nested: 0, namesSeen: ["r"] });
});

test("a splitter forgets a stream that failed, and numbers on after one that closed", () => {
  const parts = [];
  const createPart = (index) => (parts[index] = new StringSerializer({ declaration: false }));
  const splitter = feed("<a><i/></a>", new Splitter("i", { records: 2, createPart }));
  errorOf(() => feed("<!DOCTYPE b><b><x/><g><i/><i/><i>", splitter));
  feed("<c><i/></c>", splitter);
  expect(parts.slice(0, 2).map(String)).toEqual(["<a>\n<i/>\n</a>\n", "<c>\n<i/>\n</c>\n"]);
  expect(splitter.skipped).toBe(0);
});

test("a part gets the name of the input, and may use types", () => {
  const part = new Recorder();
  const splitter = feed("<i/>", new Splitter("i", { records: 1, createPart: () => part }), {
    systemId: "in",
  });
  expect([part.getSystemId(), splitter.usesTypeAnnotations()]).toEqual(["in", true]);
});

const TWO = '<r xmlns:p="u" xmlns:q="v"><a><i/></a><p:b><p:i/></p:b><q:a/></r>';

test.each([
  ["i", ["", "u"]],
  ["a/i | b/i", ["", "v", "u"]],
  ["/r/a", ["", "v"]],
  ["b/i", undefined],
  ["r | b", undefined],
  ["*:i | p:i | Q{}i | *", undefined],
])("the unprefixed names of %s match in the namespaces %j", (path, expected) => {
  const filter = feed(TWO, new SelectFilter(new Sink(), path));
  expect(filter.summary.namespaces).toEqual(expected);
  expect(feed("<r/>", filter).summary).not.toHaveProperty("namespaces");
});

test("the plugin reports a name in several namespaces, ten at most", () => {
  const report = vi.fn();
  const filter = selectPlugin.create({ path: "i" }, { report })(new Sink());
  feed("<r><i/><i/></r>", filter);
  const uris = Array.from({ length: 30 }, (_, i) => `urn:${i}`);
  feed(`<r><i/>${uris.map((uri) => `<i xmlns="${uri}"/>`).join("")}</r>`, filter);
  expect(report.mock.calls).toEqual([
    [
      {
        message: expect.stringContaining("(no namespace, urn:0, "),
        data: { namespaces: ["", ...uris.slice(0, 9)] },
      },
    ],
  ]);
});
