import { definePlugin, type Plugin } from "@x/receiver-core";
import type { CheckSumOptions } from "../checksum-filter.ts";
import { ATTRIBUTE_ORDER } from "../reporting-filter.ts";
import { StampFilter } from "../stamp-filter.ts";

/** The `stamp` filter. */
const plugin: Plugin<CheckSumOptions> = definePlugin({
  name: "stamp",
  summary: "End the document with fresh Σ and Σ2 stamps",
  options: { attributeOrder: ATTRIBUTE_ORDER },
  create: (options) => (next) => new StampFilter(next, options),
});

export default plugin;
