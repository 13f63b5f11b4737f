/** Fetched, not imported: an import reads every lazy export of the module, and each start would pay for it. */
export const fs: typeof import("node:fs") = process.getBuiltinModule("node:fs");
