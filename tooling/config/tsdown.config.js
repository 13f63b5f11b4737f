import { readFileSync } from "node:fs";
import { resolve } from "node:path";

/** Every `@x/source` target in a manifest's exports and imports is an entry point. */
function sourcesIn(target, isSource = false) {
  if (typeof target === "string") return isSource ? [target] : [];
  return Object.entries(target ?? {}).flatMap(([key, value]) =>
    sourcesIn(value, isSource || key === "@x/source"),
  );
}

const cwd = process.cwd();
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const sources = sourcesIn([manifest.exports, manifest.imports]);

export default {
  cwd,
  entry: Object.fromEntries(sources.map((path) => [path.slice("./src/".length, -".ts".length), path])),
  outDir: resolve(cwd, "dist"),
  tsconfig: resolve(cwd, "../../tsconfig.base.json"),
  platform: "neutral",
  target: "es2023",
  // Programs have no importers to declare anything to.
  dts: manifest.exports?.["."] ? { oxc: true } : false,
  hash: false,
  // Each file costs start-up time, so what a command always loads goes into one.
  outputOptions: manifest.bin && {
    codeSplitting: {
      groups: [{ name: "start", tags: ["$initial"], test: (id) => !/src.(core|worker)\.ts$/.test(id) }],
    },
  },
  deps: { neverBundle: [/^node:/, /^#/, /^@x\//] },
  logLevel: "warn",
};
