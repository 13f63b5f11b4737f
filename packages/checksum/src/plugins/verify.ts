import { definePlugin, type Plugin } from "@x/receiver-core";
import type { CheckSumOptions } from "../checksum-filter.ts";
import { ATTRIBUTE_ORDER, ReportingFilter } from "../reporting-filter.ts";
import { describeVerification } from "../stamps.ts";

/** The `verify` filter. It reports a `Verification` for each document. */
const plugin: Plugin<CheckSumOptions & { readonly requireDigest: boolean }> = definePlugin({
  name: "verify",
  summary: "Fail unless the stamps are there and right",
  options: {
    requireDigest: { type: "boolean", default: false, help: "refuse Σ without Σ2" },
    attributeOrder: ATTRIBUTE_ORDER,
  },
  create: (options, context) => (next) =>
    new ReportingFilter(next, options, (filter) => {
      const result = filter.verify(options);
      context.report({
        ok: result.status === "ok",
        message: describeVerification(result),
        data: { ...result },
      });
    }),
});

export default plugin;
