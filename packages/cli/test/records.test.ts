import { spawn } from "node:child_process";
import { once } from "node:events";
import { workspace, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";

const FEED = '<feed xmlns="d"><title/><i n="007">a&amp;<b>&#65;</b></i><i>2</i><i>3</i></feed>';

test.each([
  ["select i f --limit 2", '<i xmlns="d" n="007">a&amp;<b>A</b></i>\n<i xmlns="d">2</i>\n'],
  ["select --text i f", "a&A\n2\n3\n"],
  ["select --count --ns p=d /p:feed/p:* f", "4\n"],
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
