import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

// Release checks pack and install, and take minutes, so they are a run of their own.
export default ({ mode }) => ({
  root,
  resolve: {
    // Tests run on sources and may use any package, without cycles in the manifests.
    alias: [
      { find: "test-helpers", replacement: `${root}tooling/config/test-helpers.ts` },
      { find: /^@x\/([^/]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@x\/([^/]+)\/(.+)$/, replacement: `${root}packages/$1/src/$2.ts` },
    ],
  },
  ssr: { resolve: { conditions: ["@x/source", "node"] } },
  test: {
    include:
      mode === "release"
        ? ["tooling/release/test/*.release.ts"]
        : ["{packages,tooling}/*/test/*.test.ts", "examples/test/*.test.ts"],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: availableParallelism(),
    // Loading the sources again for each file, and extra certificates for each start of the command, takes a minute.
    isolate: false,
    env: mode === "release" ? {} : { NODE_EXTRA_CA_CERTS: "" },
    setupFiles: ["tooling/config/seed.js"],
    testTimeout: mode === "release" ? 600_000 : 120_000,
    hookTimeout: 600_000,
  },
});
