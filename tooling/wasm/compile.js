import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

/** The compiled module is kept among the parser's sources, so that installing from git needs no compiler. */
export const TARGET = fileURLToPath(
  new URL("../../packages/parser/src/skip/simd-module.ts", import.meta.url),
);

const FLAGS =
  "-O3 --enable simd --runtime stub --noAssert --initialMemory 7 --maximumMemory 7 -o module.wasm";

/** The text that `TARGET` must have. */
export async function compile() {
  let binary;
  const { error, stderr } = await asc.main(
    ["assembly/index.ts", "--baseDir", fileURLToPath(new URL(".", import.meta.url)), ...FLAGS.split(" ")],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(String(stderr));
  return (
    "// Generated from tooling/wasm/assembly by `pnpm wasm`.\n" +
    `export const SIMD_MODULE: string =\n  "${Buffer.from(binary).toString("base64")}";\n`
  );
}
