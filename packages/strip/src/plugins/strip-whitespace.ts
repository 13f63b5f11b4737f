import { definePlugin, type Plugin } from "@x/receiver-core";
import {
  DEFAULT_MAX_LEADING,
  WhitespaceStripper,
  type WhitespaceStripperOptions,
} from "../whitespace-stripper.ts";

/** The `strip-whitespace` filter. */
const plugin: Plugin<WhitespaceStripperOptions> = definePlugin({
  name: "strip-whitespace",
  summary: 'Remove text that is only white space, except under xml:space="preserve"',
  options: {
    maxLeadingWhitespace: {
      type: "number",
      default: DEFAULT_MAX_LEADING,
      help: "how much white space may lead text that is kept",
    },
  },
  create: (options) => (next) => new WhitespaceStripper(next, options),
});

export default plugin;
