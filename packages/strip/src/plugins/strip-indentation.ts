import { definePlugin, type Plugin } from "@x/receiver-core";
import {
  DEFAULT_LOOKAHEAD,
  IndentationStripper,
  type IndentationStripperOptions,
} from "../indentation-stripper.ts";

/** The `strip-indentation` filter. */
const plugin: Plugin<IndentationStripperOptions> = definePlugin({
  name: "strip-indentation",
  summary: "Remove the white space that only lays elements out on lines",
  options: {
    indentLookahead: {
      type: "number",
      default: DEFAULT_LOOKAHEAD,
      help: "how much of an element is held back to see whether it holds text",
    },
  },
  create: (options) => (next) => new IndentationStripper(next, options),
});

export default plugin;
