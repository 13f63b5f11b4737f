import { definePlugin, type Plugin } from "@x/receiver-core";
import { SelectFilter } from "../select-filter.ts";

/** The `select` filter. It reports the names that it saw if nothing matches, and a name in several namespaces. */
const plugin: Plugin<{
  readonly path: string;
  readonly limit: number | undefined;
  readonly inheritXmlAttributes?: boolean | undefined;
}> = definePlugin({
  name: "select",
  summary: "Keep only the subtrees that a path matches",
  options: {
    path: { type: "string", help: "such as item, /feed/entry or order[@status='open']" },
    limit: { type: "number", optional: true, help: "keep no more than this many" },
    inheritXmlAttributes: {
      type: "boolean",
      default: false,
      help: "give each match its ancestors' xml:lang, xml:space and the like",
    },
  },
  create:
    ({ path, ...options }, context) =>
    (next) =>
      new (class extends SelectFilter {
        override close(): void {
          this.finish();
          const { count, namesSeen, namespaces } = this.summary;
          const isBypassed = this.getPipelineConfiguration().isBypassed && namesSeen.length === 0;
          if (count === 0 && !isBypassed) {
            context.report({ message: `nothing matches ${path}; saw ${namesSeen.join(", ")}` });
          } else if (namespaces) {
            const list = namespaces.map((uri) => uri || "no namespace").join(", ");
            const message = `a name in ${path} matches in several namespaces (${list}); write Q{uri}name to choose`;
            context.report({ message, data: { namespaces } });
          }
          super.close();
        }
      })(next, path, options),
});

export default plugin;
