import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT, run } from "test-helpers";
import { expect, test } from "vitest";
import { commitAll, scratchClone, tool } from "./tarballs.ts";

test("a release of one package moves only what it must", () => {
  const cwd = scratchClone();
  writeFileSync(join(cwd, ".git/info/exclude"), "node_modules\n");
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  const manifestOf = (name) => JSON.parse(readFileSync(join(cwd, "packages", name, "package.json"), "utf8"));
  const release = (name, bump) => {
    writeFileSync(join(cwd, ".changeset/trial.md"), `---\n"@x/${name}": ${bump}\n---\n\nA trial.\n`);
    outputOf(tool("changeset"), ["version"], { cwd });
    const changed = run("git", ["diff", "--name-only", "--", "packages/*/package.json"], { cwd }).stdout;
    commitAll(cwd);
    return changed
      .trim()
      .split("\n")
      .map((path) => path.split("/")[1]);
  };
  // This one also uses up the changesets that are waiting.
  release("tree", "patch");

  expect(release("tee", "minor")).toEqual(["cli", "tee"]);
  expect(manifestOf("cli").dependencies["@x/tee"]).toBe(`workspace:${manifestOf("tee").version}`);
  expect(release("receiver-core", "minor")).toEqual(["receiver-core"]);
});
