import { gzipSync } from "node:zlib";
import { scratch, workspace } from "test-helpers";
import { expect, test } from "vitest";
import { shell } from "./shell.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const record = (length) => `<i>${"x".repeat(length - "<i></i>".length)}</i>`;

test("split keeps to a size, and says what is too large or left out", () => {
  // With what stands around them, the first two make 1,024 bytes.
  const { xmlpipe, read, list } = workspace({
    f: `<r><h/>${record(500)}${record(473)}${record(2000)}<t/><!--c--></r>`,
  });
  expect(xmlpipe("split i f --max-size 1K --keep-header --out-dir p").stderr.split("\n")).toEqual([
    "f: elements outside the records are in no part: 1",
    "f: texts, comments and the like outside the records are in no part: 1",
    "p/f-000002.xml is over --max-size, because its one record does not fit",
    "",
  ]);
  expect(list("p").map((name) => read(`p/${name}`).length)).toEqual([1024, 2051]);
  expect(xmlpipe("split i f --max-size 1kB --keep-header --out-dir q").stdout).toContain("f-000003.xml");
});

test.each([
  ["split i f --out-dir p", "--records or --max-size"],
  ["split i f --out-dir p --max-size 5X", "such as 65536"],
  ["split i f --out-dir p --max-size 20", "raise --max-size"],
  ["split i/@k absent --out-dir p --records 1", "must be elements"],
  ["merge count(i) absent", "must be elements"],
  ["merge", "--root NAME"],
])("%s is refused", (args, message) => {
  const { xmlpipe, list } = workspace({ f: "<r><i/></r>" });
  expect([xmlpipe(args), list(".")]).toEqual([
    { status: 2, stdout: "", stderr: expect.stringContaining(message) },
    ["f"],
  ]);
});

test("merge replaces an input only if all goes well", () => {
  const second = "<r><h/><i>2</i></r>";
  const { xmlpipe, read } = workspace({
    a: gzipSync("<r><i>1</i><t/></r>"),
    b: second,
    bad: "<r>\n<i>&</i></r>",
  });
  expect(xmlpipe("merge i a bad b -o b")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^bad:2:4: /),
  });
  expect(xmlpipe("merge typo a b -o b")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("nothing matches"),
  });
  expect(read("b")).toBe(second);
  expect(xmlpipe("merge i a b -o b")).toEqual({
    status: 0,
    stdout: "",
    stderr: "a and 1 more: elements outside the records of later documents are left out: 1\n",
  });
  expect(read("b")).toBe(`${DECLARATION}<r><i>1</i><i>2</i><t/></r>\n`);
});

test("merge reads a pipe, and more files than there are descriptors", () => {
  const files = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`${i}.xml`, "<a/>"]));
  const script = "ulimit -n 64; echo '<a/>' | xmlpipe merge --root all - *.xml -o all.gz; gunzip < all.gz";
  expect(shell(scratch(files), script)).toEqual({
    status: 0,
    stdout: `${DECLARATION}<all>\n${"<a/>\n".repeat(201)}</all>\n`,
    stderr: "",
  });
});

test("an outline is aligned, and cannot drive the terminal", () => {
  const { xmlpipe } = workspace({ f: '<r><漢字 xmlns="u\u009b">a\u009b\u202eb</漢字></r>' });
  expect(xmlpipe("outline f").stdout.split("\n")).toEqual([
    "PATH     NS   COUNT  PER PARENT  SAMPLE",
    "/r                1           1",
    "/r/漢字  [1]      1           1  a\uFFFD\uFFFDb",
    "",
    "[1] u\uFFFD",
    "",
  ]);
  expect(xmlpipe("outline --json f").stdout.split("\n")[1]).toBe(
    '{"path":"/r/漢字","namespace":"u\\u009b","count":1,"min":1,"max":1,"sample":"a\\u009b\\u202eb"}',
  );
});

test("an outline goes on after a bad file, and says where it is incomplete", () => {
  const { xmlpipe } = workspace({ cut: "<r><a>", f: "<r><a/><a/><b/></r>" });
  const { status, stdout, stderr } = xmlpipe("outline --max-paths 2 cut f");
  expect([status, stdout.split("\n")[2]]).toEqual([1, "/r/a      3        1..2"]);
  expect(stderr).toMatch(/^cut:1:.*as if it ended there.*not listed: 1; raise --max-paths/s);
});
