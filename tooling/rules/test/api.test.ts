import { readdirSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT, XMLPIPE } from "test-helpers";
import { expect, test } from "vitest";
import { LIBRARIES, PACKAGES, readText } from "./workspace.ts";

const report = (name) => join(ROOT, "tooling/rules/api", `${name}.txt`);
const help = (...args) => outputOf(process.execPath, [XMLPIPE, ...args]);

/** The built declarations, but for those of `#` imports, which no user can reach. */
function declarationsOf({ name, manifest }) {
  const internal = JSON.stringify(manifest.imports ?? {});
  const files = readdirSync(join(ROOT, "packages", name, "dist"), { recursive: true }).sort();
  return files
    .filter((file) => file.endsWith(".d.ts") && !internal.includes(`/${file.replace(".d.ts", ".js")}`))
    .map((file) => [file, readText("packages", name, "dist", file)]);
}

test.each(LIBRARIES)("the public API of $name is as reported", async (library) => {
  const files = declarationsOf(library).map(([file, text]) => {
    const lines = text
      .replace(/\/\*.*?\*\//gs, "")
      .split("\n")
      .map((line) => line.trimEnd());
    return [`=== ${file}`, ...lines.filter((line) => line !== "" && !line.startsWith("//"))].join("\n");
  });
  await expect(
    `exports: ${Object.keys(library.manifest.exports).join(" ")}\n${files.join("\n")}\n`,
  ).toMatchFileSnapshot(report(library.name));
});

test.each(LIBRARIES)("each export of $name has a doc comment", (library) => {
  const text = declarationsOf(library)
    .map(([, declarations]) => declarations)
    .join("\n");
  const exported = [...text.matchAll(/^export \{(.*)\}/gm)].flatMap(([, list]) =>
    list.split(",").map(
      (it) =>
        it
          .trim()
          .replace(/^type /, "")
          .split(" ")[0],
    ),
  );
  const isDocumented = (name) =>
    new RegExp(`\\*/\\n(declare )?(abstract )?\\w+ ${name.replace("$", "\\$")}\\b`).test(text);
  expect(exported.length).toBeGreaterThan(0);
  expect(exported.filter((name) => !isDocumented(name))).toEqual([]);
});

test("the commands, flags and filters are as reported, and every help has an example", async () => {
  const commands = [...help("--help").matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);
  const pages = [help("--help"), ...commands.map((name) => help(name, "--help"))];
  expect(pages.filter((page) => !page.includes("Example:\n  xmlpipe "))).toEqual([]);
  await expect([...pages, help("filters")].join("\n")).toMatchFileSnapshot(report("cli"));
});

test("the page of error codes lists exactly those in the source", () => {
  const source = PACKAGES.flatMap(({ sources }) => Object.values(sources)).join("\n");
  const codes = (text, quote) =>
    [...new Set(text.match(new RegExp(`(?<=${quote})(XML_[A-Z_]+|[A-Z]{4}\\d{4})\\b`, "g")))].sort();
  expect(codes(readText("docs/errors.md") + readText("docs/repair.md"), "\\| `")).toEqual(codes(source, '"'));
});
