// npm cannot link a pnpm workspace, so for `npm install git+...` the command and our packages become one bundle.
// Other people's packages stay outside it, as the root manifest's dependencies.
import { fileURLToPath } from "node:url";

const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const workspaceSources = {
  name: "workspace-sources",
  resolveId(specifier) {
    const [, name, module = "index"] = /^@x\/([^/]+)(?:\/(.+))?$/.exec(specifier) ?? [];
    return name ? fromRoot(`packages/${name}/src/${module}.ts`) : null;
  },
};

if (!/pnpm(\.c?js)?$/.test(process.env.npm_execpath ?? "")) {
  const { build } = await import("tsdown");
  await build({
    config: false,
    entry: ["main", "worker", "core"].map((name) => fromRoot(`packages/cli/src/${name}.ts`)),
    outDir: fromRoot("tooling/bundle/dist"),
    platform: "node",
    fixedExtension: false,
    dts: false,
    plugins: [workspaceSources],
    inputOptions: { resolve: { conditionNames: ["@x/source", "node", "import"] } },
  });
}
