import { definePlugin, type Plugin } from "@x/receiver-core";
import { TeeOutputter } from "../tee-outputter.ts";

/** The `tee` filter. */
const plugin: Plugin<{ readonly out: string }> = definePlugin({
  name: "tee",
  summary: "Write a copy of what passes",
  options: { out: { type: "output", help: "where the copy goes" } },
  create:
    ({ out }, context) =>
    (next) =>
      new TeeOutputter(next, context.openOutput(out)),
});

export default plugin;
