import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run, scratch } from "test-helpers";
import { expect, test } from "vitest";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const RECIPES = [...read("docs/recipes.md").matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);

test("each recipe has at most five lines besides its imports, and no cast", () => {
  expect(RECIPES).toHaveLength(5);
  for (const code of RECIPES) {
    expect(code.split("\n").filter((line) => !/^(import |$)/.test(line)).length).toBeLessThanOrEqual(5);
    expect(code).not.toMatch(/\b(as|any)\b|@ts-/);
  }
});

test("the recipes compile as strict TypeScript against the built packages, which infer what they should", () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: "es2023",
    module: "nodenext",
    types: ["node"],
    typeRoots: [join(ROOT, "node_modules/@types")],
  };
  const cwd = scratch({
    ...Object.fromEntries(RECIPES.map((code, i) => [`recipe-${i + 1}.mts`, code])),
    "inferred.mts": read("examples/test/types/inferred.ts"),
    "tsconfig.json": JSON.stringify({ compilerOptions, include: ["*.mts"] }),
  });
  symlinkSync(join(ROOT, "examples/node_modules"), join(cwd, "node_modules"));
  expect(run(join(ROOT, "node_modules/.bin/tsc"), ["-p", "."], { cwd })).toMatchObject({
    status: 0,
    stdout: "",
  });
});
