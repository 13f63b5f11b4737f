import { cpSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT } from "test-helpers";
import { expect, test } from "vitest";
import { PACKAGES, readText } from "../../rules/test/workspace.ts";
import { installed, scratchClone, tarballOf } from "./tarballs.ts";

const { dependencies } = PACKAGES.find(({ name }) => name === "cli").manifest;
const needed = Object.keys(dependencies)
  .filter((name) => name.startsWith("@x/"))
  .map((name) => name.slice("@x/".length));

test.each([
  ["tarballs", () => ["cli", ...needed].map(tarballOf)],
  ["git", () => [`git+file://${scratchClone()}`]],
])("the command installs from %s, and runs its jobs, threads and plugins", (_, specifiers) => {
  const cwd = installed(specifiers(), {
    "in.xml": readText("examples/orders.xml"),
    "in.xsd": readText("examples/orders.xsd"),
    "legacy.xml": Buffer.from('<?xml version="1.0" encoding="Shift_JIS"?><a>\x93\xfa&nbsp;</a>', "latin1"),
  });
  const xmlpipe = (...args) => outputOf(join(cwd, "node_modules/.bin/xmlpipe"), args, { cwd });
  xmlpipe("stamp", "in.xml", "-o", "out.xml");
  expect(xmlpipe("verify", "--jobs", "2", ...Array(300).fill("out.xml"))).toBe("out.xml: OK\n".repeat(300));
  expect(xmlpipe("select", "--json", "--html-entities", "a", "legacy.xml")).toBe('{"a":"日\u00a0"}\n');

  xmlpipe("set", "order[2]/total", "3", "in.xml", "-o", "valid.xml");
  expect(xmlpipe("validate", "--schema", "in.xsd", "valid.xml")).toBe("valid.xml: OK\n");
  expect(xmlpipe("select", "order", "--csv", "--field", "total", "valid.xml")).toBe("total\n12.50\n3\n");

  const withOwnCore = installed([tarballOf("receiver-core")]);
  for (const home of [withOwnCore, cwd]) {
    cpSync(join(ROOT, "examples/redact-plugin"), join(home, "redact"), { recursive: true });
    const redacted = xmlpipe(
      "run",
      "in.xml",
      "--plugin",
      join(home, "redact"),
      "-f",
      "redact:attribute=card",
      "-f",
      "stamp",
    );
    expect(redacted).toContain('<orders xmlns="urn:example:orders">\n  <order id="007" card="***">');
  }
});
