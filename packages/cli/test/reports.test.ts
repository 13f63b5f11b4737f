import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";
import { describeProgress } from "../src/report/progress.ts";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

test("one bad file does not stop the rest, and the worst decides the exit status", () => {
  const { cwd, xmlpipe } = workspace({
    good: "<a/>",
    bad: "<a>\n\t中文 & x</a>",
    packed: gzipSync("<a/>"),
    cut: gzipSync("<a/>").subarray(0, 15),
  });
  mkdirSync(join(cwd, "folder"));
  expect(xmlpipe("check bad packed")).toEqual({
    status: 1,
    stdout: "packed: OK\n",
    stderr:
      'bad:2:5: this "&" starts no reference that ends in ";"; write it as &amp; (--repair reads it as text)\n   中文 & x</a>\n        ^\n',
  });
  const { status, stdout, stderr } = xmlpipe("check absent folder cut bad good");
  expect([status, stdout]).toEqual([2, "good: OK\n"]);
  expect(stderr).toMatch(/absent: no such file.*\n.*folder: this is a directory.*\n.*cut: the gzip data/);
});

test("standard input is - or no file, gzipped or not, and --json gives a line for each", () => {
  const { xmlpipe } = workspace({ bad: "<a>" });
  expect(xmlpipe("check", { input: gzipSync("<a/>") }).stdout).toBe("<stdin>: OK\n");
  const lines = xmlpipe("check --json - bad", { input: "<a/>" }).stdout.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { path: "-", ok: true },
    { ok: false, error: { code: "XML_TRUNCATED", line: 1, column: 4 } },
  ]);
});

test.each(
  [
    ["<a>&nbsp;</a>", "--html-entities"],
    ["\n<?xml version='1.0'?><a/>", "--allow-leading-whitespace"],
    ["<a/><a/>", "--multiple-documents"],
    [Buffer.from("<a>é</a>", "latin1"), "--encoding=latin1"],
    ["<a>".repeat(10_001) + "</a>".repeat(10_001), "--max-depth=10001"],
  ].map(([input, flag]) => ({ input, flag })),
)("the error names $flag, which cures it", ({ input, flag }) => {
  const { xmlpipe } = workspace();
  const { status, stderr } = xmlpipe("check", { input });
  expect([status, xmlpipe(["check", flag], { input }).status]).toEqual([1, 0]);
  expect(stderr).toContain(flag.split("=")[0]);
});

test("a long line is cut around its error, and cannot drive the terminal", () => {
  const { stderr } = workspace().xmlpipe("check", {
    input: `<a>${"x".repeat(200_000)}\x1b[2J${"y".repeat(999)}</a>`,
  });
  const [, line, caret] = stderr.split("\n");
  expect([line.length <= 100, line[caret.indexOf("^")], stderr.includes("\x1b")]).toEqual([true, "␛", false]);
});

test("an unexpanded reference: check warns, run writes it back, and hashing or comparing refuses", () => {
  const { xmlpipe } = workspace({ f: '<!DOCTYPE a [<!ENTITY part SYSTEM "g">]><a>&part;</a>', g: "secret" });
  expect(xmlpipe("check f")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("f:1:44: warning: &part;"),
  });
  expect(xmlpipe("run f").stdout).toContain("<a>&part;</a>");
  for (const command of [
    "checksum f",
    "verify f",
    "stamp f",
    "digest f",
    "c14n f",
    "diff f f",
    "select --json a f",
    "select --text a f",
  ]) {
    const { status, stderr } = xmlpipe(command);
    expect([status > 0, stderr.includes("content of &part; is unknown")], command).toEqual([true, true]);
  }
});

test.each([
  "",
  "chek",
  "check --nope",
  "check --max-depth=x",
  "check --encoding=klingon",
  "diff a",
  "diff - -",
  "run -i",
  "run a -i -o b",
  "select a[1",
  "select a --json --count",
])("%j is a usage error", (args) => {
  const { status, stdout, stderr } = workspace().xmlpipe(args ? args : [], { input: "<a/>" });
  expect([status, stdout, stderr !== "", /^\s+at /m.test(stderr)]).toEqual([2, "", true, false]);
});

test("digest hashes the canonical form, and reads its own lists", () => {
  const { xmlpipe } = workspace({
    a: "<p:a xmlns:p='u'> <!--c-->x<b/> </p:a>",
    "b\\\nc": "<q:a xmlns:q='u'> x<b/></q:a>",
  });
  expect(xmlpipe("digest --comments a").stdout).toBe(`${sha256(xmlpipe("c14n --comments a").stdout)}  a\n`);
  const flags = ["digest", "--ignore-whitespace", "--ignore-prefixes"];
  const list = xmlpipe([...flags, "a", "b\\\nc"]).stdout;
  const digest = sha256('<n0:a xmlns:n0="u"> x<n1:b xmlns:n1=""></n1:b></n0:a>');
  expect(list).toBe(`${digest}  a\n\\${digest}  b\\\\\\nc\n`);
  expect(
    xmlpipe([...flags, "--check", "-"], {
      input: Buffer.from(`\ufeff${list.replaceAll("\n", "\r\n")}`, "utf16le"),
    }).status,
  ).toBe(0);
  expect(xmlpipe("digest --check -", { input: list })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("a: FAILED"),
  });
  for (const input of ["", "nonsense", Buffer.of(0xe9, 0x20)])
    expect(xmlpipe("digest --check -", { input }).status).toBe(2);
});

test("digest --check reads each form of line that sha256sum does", () => {
  const { xmlpipe } = workspace({ a: "<a/>", "b) = (c": "<a/>", "d\ne": "<a/>", " f": "<a/>" });
  const lines = [
    "# a",
    "#\ta",
    "# *a",
    "#   f",
    "SHA256 (b) = (c) = #",
    "SHA256(a)= #",
    "\\SHA256 (d\\ne) = #",
  ];
  const input = lines.join("\n").replaceAll("#", sha256("<a></a>"));
  expect(xmlpipe("digest --check -", { input })).toEqual({
    status: 0,
    stdout: ["a", "a", "a", " f", "b) = (c", "a", "d␊e"].map((name) => `${name}: OK\n`).join(""),
    stderr: "",
  });
});

test("diff shows the path, both places and both values", () => {
  const { xmlpipe } = workspace({
    a: "<r><i/><i k='1'/></r>",
    b: '<r>\n<i/>\n<i k="2"></i></r>',
    bad: "<x>",
  });
  expect(xmlpipe("diff --ignore-whitespace a b")).toEqual({
    status: 1,
    stdout: 'first difference at /r/i[2]/@k\n- a:1:8: attribute "1"\n+ b:3:1: attribute "2"\n',
    stderr: "",
  });
  expect(xmlpipe("diff --json a -", { input: '<r><i></i><i k="&#49;"/></r>' })).toMatchObject({
    status: 0,
    stdout: '{"equal":true}\n',
  });
  expect(xmlpipe("diff a bad").status).toBe(2);
});

test.each(["check", "checksum", "verify", "digest"])(
  "%s gives the same output, in order, on several threads",
  (command) => {
    const files = Object.fromEntries(
      Array.from({ length: 400 }, (_, i) => [`f${i}`, i % 97 ? `<a>${"<b/>".repeat(i)}</a>` : "<a>"]),
    );
    const { xmlpipe } = workspace(files);
    const [one, three] = ["1", "3"].map((jobs) => xmlpipe([command, "--jobs", jobs, ...Object.keys(files)]));
    expect([one.status, one.stdout.split("\n").length]).toEqual([1, 396]);
    expect(three).toEqual(one);
  },
);

test("progress shows bytes, rate and time left, and fits the terminal", () => {
  expect(describeProgress(250e6, 1e9, 10_000, 80)).toBe(
    "[######------------------] 25%  250.0 MB of 1.00 GB  25.0 MB/s  0:30 left",
  );
  expect(describeProgress(5e6, undefined, 1000, 10)).toBe("5.0 MB  5");
});
