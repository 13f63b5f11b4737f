import { definePlugin, type Plugin } from "@x/receiver-core";
import { CommentStripper, type CommentStripperOptions } from "../comment-stripper.ts";

/** The `strip-comments` filter. */
const plugin: Plugin<CommentStripperOptions> = definePlugin({
  name: "strip-comments",
  summary: "Remove comments and processing instructions",
  options: {
    keepComments: { type: "boolean", default: false, help: "leave comments in" },
    keepProcessingInstructions: { type: "boolean", default: false, help: "leave processing instructions in" },
  },
  create: (options) => (next) => new CommentStripper(next, options),
});

export default plugin;
