import { definePlugin, type Plugin } from "@x/receiver-core";
import { TypeCheckingFilter } from "../type-checking-filter.ts";

/** The `expect` filter. */
const plugin: Plugin<{ readonly type: string; readonly role: string }> = definePlugin({
  name: "expect",
  summary: "Fail unless what passes has a sequence type",
  options: {
    type: { type: "string", help: "such as document-node(element(order)), or element(*:item)+ after select" },
    role: { type: "string", default: "the input", help: "what to call it in an error" },
  },
  create:
    ({ type, role }) =>
    (next) => {
      const filter = new TypeCheckingFilter(next);
      filter.setRequiredType(type, role);
      return filter;
    },
});

export default plugin;
