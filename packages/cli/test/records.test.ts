import { spawn } from "node:child_process";
import { once } from "node:events";
import { workspace, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";
import { shell } from "./shell.ts";

const FEED = '<feed xmlns="d"><title/><i n="007">a&amp;<b>&#65;</b></i><i>2</i><i>3</i></feed>';

test.each([
  ["select i f --limit 2", '<i xmlns="d" n="007">a&amp;<b>A</b></i>\n<i xmlns="d">2</i>\n'],
  ["select --text i f", "a&A\n2\n3\n"],
  ["select --count --ns p=d /p:feed/p:* f", "4\n"],
  ["select --count --var n=feed '*[local-name()=$n]' f", "1\n"],
  ["select --json i[@n] f", '{"i":{"b":"A","#text":"a&","@_xmlns":"d","@_n":"007"}}\n'],
  [
    "select --preserve-order --limit 1 i f",
    '{"i":[{"#text":"a&"},{"b":[{"#text":"A"}]}],":@":{"@_xmlns":"d","@_n":"007"}}\n',
  ],
  ["select --json --limit 0 i f", ""],
])("%s", (args, stdout) => {
  expect(workspace({ f: FEED }).xmlpipe(args)).toEqual({ status: 0, stdout, stderr: "" });
});

test("when nothing matches it says which names were seen", () => {
  expect(workspace({ f: FEED }).xmlpipe("select item f")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("Q{d}feed, Q{d}title, Q{d}i"),
  });
});

test.each(["--json", "--text", "--count"])(
  "%s --limit stops reading, before an error and before the input ends",
  async (flag) => {
    const child = spawn(process.execPath, [XMLPIPE, "select", flag, "--limit", "1", "i"]);
    child.stdin.write("<r><i/></wrong>");
    expect(await once(child, "exit")).toEqual([0, null]);
  },
);

test("split writes documents, all or none, and overwrites nothing unasked", () => {
  const { xmlpipe, read, list } = workspace({ "f.xml": FEED, "cut.xml": FEED.slice(0, -3) });
  const split = (file, more = "") => xmlpipe(`split i ${file} --out-dir parts --records ${more || 2}`);
  expect([split("cut.xml").status, list("parts")]).toEqual([1, []]);
  expect(split("f.xml")).toEqual({
    status: 0,
    stdout: "parts/f-000001.xml\nparts/f-000002.xml\n",
    stderr: expect.stringContaining("in no part: 1"),
  });
  expect(read("parts/f-000002.xml")).toContain('<feed xmlns="d">\n<i>3</i>\n</feed>');
  expect([split("f.xml", "1").status, list("parts").length]).toEqual([2, 2]);
  expect(split("f.xml", "3 --force")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("earlier split"),
  });
});

// The second record is cut by the error, some chunks after its start.
const SPOILT = `<r><i><b>one</b></i><i>${"<b>two</b>".repeat(20_000)}&</i></r>`;

test.each([
  ["select i", SPOILT, "<i><b>one</b></i>\n"],
  ["select --text i", SPOILT, "one\n"],
  ["select --json i", SPOILT, '{"i":{"b":"one"}}\n'],
  ["select --count i", SPOILT, ""],
  ["select i", "<r><i>one</i><i>two &</i></r>", "<i>one</i>\n"],
  ["select --text i", '<!DOCTYPE r SYSTEM "d"><r><i>one</i><i>two &unknown;</i></r>', "one\n"],
  ["run -f select:path=i --indent", "<r><i><b/></i><i><b/>&</i></r>", "<i>\n  <b/>\n</i>\n"],
  ["c14n --multiple-documents", "<a/><b>&</b>", "<a></a>"],
])("%s prints each whole record before an error, and no more (%#)", (args, f, stdout) => {
  expect(workspace({ f }).xmlpipe(`${args} f`)).toMatchObject({ status: 1, stdout });
});

test("the records come before the message, and one too long to hold is not held", () => {
  const { cwd } = workspace({
    short: "<r><i>one</i></i>",
    long: `<i>${`<b>${"x".repeat(2 ** 16)}</b>`.repeat(270)}`,
  });
  expect(shell(cwd, "xmlpipe select i short 2>&1").stdout).toMatch(/^<i>one<\/i>\nshort:1:/);
  expect(shell(cwd, "xmlpipe select i long").stdout.length).toBeGreaterThan(16 * 2 ** 20);
});

test.each([
  ["select i", "<i>one</i>\n"],
  ["run", "<r><i>one</i><i>two"],
])("%s prints what it can while its input pauses", async (args, printed) => {
  const child = spawn(process.execPath, [XMLPIPE, ...args.split(" ")]);
  child.stdin.write("<r><i>one</i><i>two<!---->");
  expect(String(await once(child.stdout, "data"))).toContain(printed);
  child.stdin.end("</i></r>");
  expect(await once(child, "exit")).toEqual([0, null]);
});
