import { definePlugin, type Plugin } from "@x/receiver-core";
import { SelectFilter } from "../select-filter.ts";

/** The `select` filter. If nothing matches, it reports the names that it saw. */
const plugin: Plugin<{ readonly path: string; readonly limit: number | undefined }> = definePlugin({
  name: "select",
  summary: "Keep only the subtrees that a path matches",
  options: {
    path: { type: "string", help: "such as item, /feed/entry or order[@status='open']" },
    limit: { type: "number", optional: true, help: "keep no more than this many" },
  },
  create:
    ({ path, limit }, context) =>
    (next) =>
      new (class extends SelectFilter {
        override close(): void {
          const { count, namesSeen } = this.summary;
          if (count === 0)
            context.report({ message: `nothing matches ${path}; saw ${namesSeen.join(", ")}` });
          super.close();
        }
      })(next, path, { limit }),
});

export default plugin;
