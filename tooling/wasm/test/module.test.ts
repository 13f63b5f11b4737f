import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compile, TARGET } from "../compile.js";

test("the parser's WebAssembly is what its source compiles to; if not, run `pnpm wasm`", async () => {
  expect(readFileSync(TARGET, "utf8")).toBe(await compile());
});
