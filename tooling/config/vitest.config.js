import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

export default {
  root,
  resolve: {
    // Tests run on sources and may use any package, without cycles in the manifests.
    alias: [
      { find: /^@x\/([^/]+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^@x\/([^/]+)\/(.+)$/, replacement: `${root}packages/$1/src/$2.ts` },
    ],
  },
  ssr: { resolve: { conditions: ["@x/source", "node"] } },
  test: {
    include: ["{packages,tooling}/*/test/**/*.test.ts", "examples/test/*.test.ts"],
    setupFiles: ["tooling/config/seed.js"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
};
