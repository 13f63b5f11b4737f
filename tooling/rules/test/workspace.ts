import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "test-helpers";

export const readText = (...path) => readFileSync(join(ROOT, ...path), "utf8");

/** Every published package: its folder's name, its manifest, and its sources by path. */
export const PACKAGES = readdirSync(join(ROOT, "packages")).map((name) => {
  const paths = readdirSync(join(ROOT, "packages", name, "src"), { recursive: true }).filter((path) =>
    path.endsWith(".ts"),
  );
  return {
    name,
    manifest: JSON.parse(readText("packages", name, "package.json")),
    sources: Object.fromEntries(paths.map((path) => [path, readText("packages", name, "src", path)])),
  };
});

export const LIBRARIES = PACKAGES.filter(({ name }) => name !== "cli");

export function importsOf(source) {
  const code = source.replace(/\/\*.*?\*\//gs, "");
  return [...code.matchAll(/(?:from |import |import\(|require\(|getBuiltinModule\()"([^"]+)"/g)].map(
    ([, specifier]) => specifier,
  );
}
