import { spawn } from "node:child_process";
import { once } from "node:events";
import { workspace, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";
import { addField, nameFields } from "../src/select/fields.ts";
import { shell } from "./shell.ts";

const FILES = {
  a: '<r><i k="1&amp;&#10;"><!--c--><b>x&lt;</b></i><i k="2"><b>y</b><b>z</b></i></r>',
  b: '<r><i late="3"><i/></i></r>',
  none: "<other/>",
  bad: '<r><i k="4"/><i k="5"><lost/>&</i></r>',
};
const select = (args) => shell(workspace(FILES).cwd, `xmlpipe select ${args}`);

test.each([
  ["'@k | b | comment()' a", 'k="1&amp;&#10;"\n<!--c-->\n<b>x&lt;</b>\nk="2"\n<b>y</b>\n<b>z</b>\n'],
  ["'b/text()' a", "x&lt;\ny\nz\n"],
  ["--text 'comment() | b/text() | i[2]/@k' a", "c\nx<\n2\ny\nz\n"],
  ["--text / a none", "x<yz\n\n"],
  ["'count(i) div 20000000' a none", "0.0000001\n0\n"],
  ["--text '1 div 0' a", "Infinity\n"],
  ["'string(b)' a none", "x<\n\n"],
  ["--array b 'i[2] | i[@late]/i' a b", '{"i":{"b":["y","z"],"@_k":"2"}}\n{"i":""}\n'],
  [
    "i --field 'n=count(b)' --field 'b[]' --field \"@k='2'\" a",
    `{"n":1,"b":["x<"],"@k='2'":false}\n{"n":2,"b":["y","z"],"@k='2'":true}\n`,
  ],
  [
    "i --nested --delimiter tab --bom --field 2=@late --field '1[]=b' none a b",
    "\uFEFF2\t1\n\tx<\n\ty|z\n3\t\n\t\n",
  ],
  ["i --nested --csv --limit 2 b a", "late,i\n3,\n,\n"],
  ["i --csv --field @k --limit 0 a", "k\n"],
  ["i --nested --field @late --limit 3 a b missing", '{"late":null}\n{"late":null}\n{"late":"3"}\n'],
  ["i --nested --count a none b", "4\n"],
  ["b --count --field . --limit 4 a a missing", "4\n"],
  ["@k --json --limit 3 a bad", '{"@_k":"1&\\n"}\n{"@_k":"2"}\n{"@_k":"4"}\n'],
])("select %s", (args, stdout) => {
  expect(select(args)).toEqual({ status: 0, stdout, stderr: "" });
});

test.each([
  ["", /^<i k="4"\/>\nbad:1:30: .*missing: no such.*\n<i k="2">/s],
  ["--json", /^{"i":{"@_k":"4"}}\nbad:1:30: .*missing: no such.*\n{"i":{"b"/s],
  // A row goes out as soon as all its fields are known.
  ["--csv --field @k", /^k\n4\n5\nbad:1:30: .*missing: no such.*\n2\n$/s],
  ["--csv", /^k,b\n4,\n2,y\|z\n.*bad:1:30: .*missing: no such/s],
  ["--count", /^1\nbad:1:30: .*missing: no such/s],
])("select %s reports a bad file after its whole records, and goes on", (form, printed) => {
  expect(select(`'i[@k > 1]' ${form} bad missing a 2>&1`)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(printed),
  });
});

test.each([
  ["item none b", 1, "2 files: nothing matches item; the element names seen include other, r, i\n"],
  ["item --field x none", 1, "none: nothing matches item"],
  [
    "i --field b a",
    0,
    'a: warning: the field "b" has only the first of several nodes in 1 record; make it a list, as NAME[]',
  ],
  [
    "r --csv --field \"v='=1'\" a",
    0,
    "1 cell got a leading ' so that no spreadsheet runs a formula; --allow-formulas",
  ],
  [
    "i --max-columns 1 a",
    1,
    "a:1:31: the records have over 1 columns; name the fields that you want, or raise --max-columns",
  ],
  ["\"i[matches(., '(')]\" missing", 2, "regular expression"],
  ["i --field 'b[' missing", 2, '"b["'],
  ["i --field b --delimiter ab missing", 2, "--delimiter must be one character"],
  ["i --field b --field b=c a", 2, 'two fields are called "b"'],
  ["i --array b --preserve-order a", 2, "cannot be used with"],
  ["i --json --bom a", 2, "'--bom' cannot be used with option '--json'"],
  ["i --array b/c a", 2, "no path"],
])("select %s says why", (args, status, message) => {
  const result = select(args);
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toContain("missing");
});

test.each([
  ["version", "version", "version"],
  ["n=a[@k='v']", "n", "a[@k='v']"],
  ["ok=price=10", "ok", "price=10"],
  ["Weight (kg)=w", "Weight (kg)", "w"],
  ["größe %=w", "größe %", "w"],
  ["a/b[]=c[@k='[]=']", "a/b", ["c[@k='[]=']"]],
  ["[]=@k", "k", ["@k"]],
  ["@xml:lang", "xml:lang", "@xml:lang"],
  ...[
    "a[@k='v']",
    "@k='v'",
    ".='v'",
    "a = 1",
    "a!=1",
    "a<=1",
    "a/b=1",
    "count(a)=1",
    "self::a=1",
    "$v=1",
    "a+1=2",
    "a[.='[]']",
  ].map((text) => [text, text, text]),
])("--field %s", (text, name, field) => {
  expect([...nameFields(addField(text))]).toEqual([[name, field]]);
});

test("an attribute and a child of one name get a field each", () => {
  expect([...nameFields(addField("id", addField("@id"))).keys()]).toEqual(["./@id", "id"]);
});

const LONG = `<r>${`<i a="${"x".repeat(999)}"/>`.repeat(1500)}`;

test("a long table waits in a temporary file, which is removed", () => {
  const { cwd, list } = workspace({ f: `${LONG}<i z="1"/></r>` });
  expect(shell(cwd, "cat f | TMPDIR=. xmlpipe select i --csv | uniq -c | cut -c 1-12").stdout).toBe(
    "      1 a,z\n   1500 xxxx\n      1 ,1\n",
  );
  expect(list(".")).toEqual(["f"]);
  expect(shell(cwd, "TMPDIR=absent xmlpipe select i --csv f f")).toEqual({
    status: 2,
    stdout: "",
    stderr: "xmlpipe: the temporary folder absent (TMPDIR): no such file or directory\n",
  });
});

test("a signal removes that file too", async () => {
  const { cwd, list } = workspace({});
  const child = spawn(process.execPath, [XMLPIPE, "select", "i", "--csv"], { env: { TMPDIR: cwd } });
  child.stdin.on("error", () => {}).write(LONG);
  await expect.poll(() => list("."), { timeout: 10_000 }).toHaveLength(1);
  child.kill("SIGTERM");
  await once(child, "exit");
  expect(list(".")).toEqual([]);
});

test.each(["", "--json", "--csv", "--csv --field @a"])(
  "select %s ends quietly when its reader has gone",
  (form) => {
    const { cwd } = workspace({ f: `${LONG}</r>` });
    expect(shell(cwd, `set -o pipefail; xmlpipe select i ${form} f f | head -c 1 >/dev/null`)).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
  },
);
