import { createHash } from "node:crypto";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";

test("--ignore-indentation disregards layout, and keeps the space between words", () => {
  const { xmlpipe } = workspace({
    flat: "<r><p><b>a</b> <i>b</i></p></r>",
    laid: "<r>\n  <p><b>a</b> <i>b</i></p>\n</r>",
    joined: "<r><p><b>a</b><i>b</i></p></r>",
  });
  expect(
    ["laid", "joined"].map((other) => xmlpipe(`diff --ignore-indentation flat ${other}`).status),
  ).toEqual([0, 1]);
  expect(xmlpipe("digest --ignore-indentation laid").stdout).toBe(
    `${createHash("sha256").update("<r><p><b>a</b> <i>b</i></p></r>").digest("hex")}  laid\n`,
  );
});

test("a selected subtree is canonicalised as a signature has it", () => {
  const { xmlpipe } = workspace({ f: '<r xmlns:p="u" xmlns:q="v" xmlns:s="w" xml:lang="en"><a/></r>' });
  const input = xmlpipe("select --inherit-xml-attributes a f").stdout;
  expect(xmlpipe("c14n --inclusive-prefixes p,s", { input }).stdout).toBe(
    '<a xmlns:p="u" xmlns:s="w" xml:lang="en"></a>',
  );
});

test.each([
  ["select --count a f", '<r xmlns:p="u"><a/><p:a/></r>', "several namespaces (no namespace, u)"],
  ["select --json a f", "<a>x<b/>y</a>", "--preserve-order"],
])("%s on %s gives a notice", (args, f, notice) => {
  expect(workspace({ f }).xmlpipe(args)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(notice),
  });
});

test("HTML's names do not stand in for unread declarations, but what was stored that way verifies", () => {
  const text = '<!DOCTYPE a [<!ENTITY % n SYSTEM "n">%n;]><a>&prod;</a>';
  const { xmlpipe } = workspace();
  const stamps = xmlpipe("stamp", { input: "<a>∏</a>" }).stdout.slice("<a>∏</a>".length);
  const list = xmlpipe("digest", { input: "<a>∏</a>" }).stdout.replace("  -", "  g");
  const stored = workspace({ f: text + stamps, g: text, list });
  const statuses = [
    "select --text a f",
    "digest f",
    "verify f",
    "run -f verify f",
    "digest --check list",
  ].map((args) => stored.xmlpipe(`${args} --html-entities`).status);
  expect(statuses).toEqual([1, 1, 0, 0, 0]);
});

test("buffer releases nothing of a document that fails verify", () => {
  expect(workspace({ f: "<a/><?Σ 1?>" }).xmlpipe("run f -f verify -f buffer")).toMatchObject({
    status: 1,
    stdout: "",
  });
});

test.each([
  ["throw new Error('late')", 2, 'the plugin "mine" failed: late'],
  ["context.report({ ok: false, message: 'no' })", 1, "mine: no"],
])("an async beforeClose that does %s fails the job", (body, status, message) => {
  const plugin = `import { definePlugin, ProxyReceiver } from "@x/receiver-core";
    export default definePlugin({ name: "mine", summary: "", create: (_, context) => (next) => new (class extends ProxyReceiver {
      async beforeClose() { await new Promise((resolve) => setTimeout(resolve, 20)); ${body}; }
    })(next) });`;
  const { xmlpipe, list } = workspace({ f: "<a/>", "p.mjs": plugin });
  expect(xmlpipe("run f --plugin ./p.mjs -f mine -o out")).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
  expect(list()).toEqual(["f", "p.mjs"]);
});
