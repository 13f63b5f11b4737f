import { cpSync } from "node:fs";
import { join } from "node:path";
import { checkFilter } from "@x/testkit";
import { linesOf, outputOf, ROOT, workspace } from "test-helpers";
import { expect, test } from "vitest";
import { Redactor } from "../redact-plugin/index.js";

const example = (name) => join(ROOT, "examples", name);
const ORDERS = example("orders.xml");
const node = (script, args, cwd) => outputOf(process.execPath, [example(script), ...args], { cwd });

test("route by namespace", () => {
  const { cwd, list, read } = workspace();
  node(
    "route-by-namespace.js",
    [".", ORDERS, example("incoming/invoice.xml"), example("incoming/note.xml")],
    cwd,
  );
  expect(list().map((folder) => `${folder}/${list(folder)}`)).toEqual([
    "invoices/invoice.xml",
    "orders/orders.xml",
    "unknown/note.xml",
  ]);
  expect(read("invoices/invoice.xml")).toContain("<?xml-stylesheet");
});

test("archive, strip and stamp", () => {
  const { cwd, xmlpipe, read } = workspace();
  node("archive-strip-stamp.js", [ORDERS, "archive.xml", "out.xml"], cwd);
  expect([
    xmlpipe(["diff", "--comments", ORDERS, "archive.xml"]).status,
    xmlpipe("verify out.xml").status,
  ]).toEqual([0, 0]);
  expect(read("out.xml")).not.toMatch(/<!--| {2}/);
});

test("set failing records aside", () => {
  const { cwd, read } = workspace();
  node("set-aside.js", [ORDERS, "good.xml", "bad.xml"], cwd);
  expect(read("good.xml")).toContain('<batch><payment order="007">1250</payment></batch>');
  expect(read("bad.xml")).toMatch(/<failed reason="&quot;n\/a&quot; is not an amount"><order [^>]*id="008"/);
});

test("keep valid records", () => {
  const { cwd, read, xmlpipe } = workspace();
  node("valid-records.js", [example("orders.xsd"), "order", ORDERS, "good.xml", "bad.xml"], cwd);
  expect(xmlpipe(["select", "@id", "--text", "--schema", example("orders.xsd"), "good.xml"])).toMatchObject({
    status: 0,
    stdout: "007\n",
  });
  expect(read("bad.xml")).toMatch(
    /<rejected><error code="cvc-[^>]* line="10">\/order\/total: "n\/a"[^<]*<\/error><order [^>]*id="008"/,
  );
});

test("write from data", () => {
  expect(
    linesOf(node("write-from-data.js", ["5000"])).filter((line) => line.includes("&lang=en")),
  ).toHaveLength(5000);
});

test("count names in workers", () => {
  expect(
    node("count-names.js", [example("incoming/note.xml"), ORDERS, ORDERS])
      .split("\n")
      .slice(0, 3),
  ).toEqual(["1 Q{}note", "2 Q{urn:example:orders}orders", "4 Q{urn:example:orders}order"]);
});

test("the plugin keeps the contract, and runs from a configuration outside the repository", async () => {
  await checkFilter((next) => new Redactor(next, "id", "***"));
  const { cwd, xmlpipe, read } = workspace();
  for (const name of ["redact-plugin", "branches.json"])
    cpSync(example(name), join(cwd, "job", name), { recursive: true });
  expect(xmlpipe(["run", ORDERS, "--config", "job/branches.json"])).toEqual({
    status: 0,
    stdout: "",
    stderr: "",
  });
  expect(read("job/public.xml")).toContain('<order id="007" card="***">');
  expect([read("job/items.xml").split("\n").length, xmlpipe("verify job/public.xml").status]).toEqual([3, 0]);
});
