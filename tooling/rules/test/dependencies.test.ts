import { expect, test } from "vitest";
import { importsOf, LIBRARIES, PACKAGES, readText } from "./workspace.ts";

const CORE = "@x/receiver-core";
const isOurs = (name) => name.startsWith("@x/");

/** How a library breaks the dependency rule. */
function breaches({ name, manifest, sources }) {
  const { dependencies = {}, peerDependencies = {}, optionalDependencies = {} } = manifest;
  const needed = Object.keys({ ...dependencies, ...optionalDependencies });
  const found = needed
    .filter((other) => isOurs(other) || manifest.name === CORE)
    .map((other) => `depends on ${other}`);
  if (Object.keys(peerDependencies).join() !== (manifest.name === CORE ? "" : CORE))
    found.push("has the wrong peers");
  for (const [path, source] of Object.entries(sources)) {
    for (const specifier of importsOf(source)) {
      const owner = /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];
      const isInside = /^[.#]/.test(specifier) && !specifier.includes("/src/");
      const isNodeOnly = specifier.startsWith("node:") && /(^|-)node\.ts$|^node\//.test(path);
      if (!isInside && !isNodeOnly && ![...needed, CORE, `@x/${name}`].includes(owner))
        found.push(`${path} imports ${specifier}`);
    }
  }
  return found;
}

test.each(LIBRARIES)("$name needs only the core, and Node only in files that are for Node", (library) => {
  expect(breaches(library)).toEqual([]);
  expect(library.manifest).toMatchObject({ name: `@x/${library.name}`, type: "module", sideEffects: false });
});

test("the rule catches each kind of breach", () => {
  const manifest = { name: "@x/bad", dependencies: { "@x/tee": "*" } };
  const sources = {
    "a.ts": 'import "node:fs"; import { a } from "@x/parser/node"; import("../../tee/src/index.ts")',
  };
  expect(breaches({ name: "bad", manifest, sources })).toHaveLength(5);
});

test("the root lists what the bundled command needs, at the packages' own ranges", () => {
  const manifestOf = (name) => PACKAGES.find(({ manifest }) => manifest.name === name).manifest;
  const bundled = ["@x/cli", ...Object.keys(manifestOf("@x/cli").dependencies).filter(isOurs)];
  const outside = bundled.flatMap((name) => Object.entries(manifestOf(name).dependencies ?? {}));
  // On Node, SHA-256 comes from node:crypto.
  const needed = outside.filter(([name]) => !isOurs(name) && name !== "@noble/hashes");
  expect(JSON.parse(readText("package.json")).dependencies).toEqual(Object.fromEntries(needed));
});
