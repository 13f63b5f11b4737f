import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COMMANDS } from "../../../packages/cli/src/main.ts";
import { importsOf, PACKAGES } from "./workspace.ts";

const { sources } = PACKAGES.find(({ name }) => name === "cli");

/** Each import of one source by another as `[from, to]`, be it late or of types only. */
function linksOf(files) {
  return Object.entries(files).flatMap(([path, source]) =>
    importsOf(source)
      .filter((specifier) => specifier.startsWith("."))
      .map((specifier) => [path, join(dirname(path), specifier)]),
  );
}

function betweenFolders(links) {
  return links.map((link) => link.map(dirname)).filter(([from, to]) => from !== to);
}

/** The links that are left once all that cannot be in a circle are taken away. */
function circlesIn(links) {
  const [starts, ends] = [0, 1].map((side) => new Set(links.map((link) => link[side])));
  const left = links.filter(([from, to]) => ends.has(from) && starts.has(to));
  return left.length === links.length ? left : circlesIn(left);
}

test("the command's files, and its folders, depend one way", () => {
  const links = linksOf(sources);
  expect(links).toContainEqual(["commands/check.ts", "io/read.ts"]);
  expect(circlesIn(links)).toEqual([]);
  expect(circlesIn(betweenFolders(links))).toEqual([]);
});

test("the rule sees a circle of files, and one of folders alone", () => {
  const files = { "a/1.ts": 'import type { B } from "../b/1.ts"', "b/2.ts": 'await import("../a/2.ts")' };
  expect(circlesIn(linksOf(files))).toEqual([]);
  expect(circlesIn(betweenFolders(linksOf(files)))).toHaveLength(2);
  expect(circlesIn(linksOf({ ...files, "b/1.ts": 'import "../a/1.ts"' }))).toHaveLength(2);
});

test("each file in commands/ is one command, which only the entry point knows", async () => {
  const paths = Object.keys(sources).filter((path) => path.startsWith("commands/"));
  expect(paths.map((path) => basename(path, ".ts")).sort()).toEqual(Object.keys(COMMANDS).sort());
  for (const [name, load] of Object.entries(COMMANDS))
    expect({ ...(await load()) }).toEqual({ command: expect.objectContaining({ name }) });
  expect(linksOf(sources).filter(([from, to]) => paths.includes(to) && from !== "main.ts")).toEqual([]);
});
