import { definePlugin, type Plugin } from "@x/receiver-core";
import { Diverter } from "../diverter.ts";

/** The `valve` filter. */
const plugin: Plugin<{ readonly namespace: string; readonly out: string }> = definePlugin({
  name: "valve",
  summary: "Divert a document whose root element is in a namespace",
  options: {
    namespace: { type: "string", help: "the namespace URI to divert" },
    out: { type: "output", help: "where such a document goes" },
  },
  create:
    ({ namespace, out }, context) =>
    (next) =>
      new Diverter(next, { namespace, create: () => context.openOutput(out) }),
});

export default plugin;
