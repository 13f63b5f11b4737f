import { definePlugin, type Plugin } from "@x/receiver-core";
import { DEFAULT_MAX_SIZE, EventBuffer } from "../event-buffer.ts";
import { Gate } from "../gate.ts";

/** The `buffer` filter. */
const plugin: Plugin<{ readonly maxSize: number }> = definePlugin({
  name: "buffer",
  summary: "Let nothing pass until the whole input has succeeded",
  options: {
    maxSize: { type: "number", default: DEFAULT_MAX_SIZE, help: "the memory it may take, in bytes" },
  },
  create: (options, context) => (next) =>
    new Gate(next, new EventBuffer(options), () => context?.hasFailed?.() ?? false),
});

export default plugin;
