import { definePlugin, type Plugin } from "@x/receiver-core";
import type { CheckSumOptions } from "../checksum-filter.ts";
import { ATTRIBUTE_ORDER, ReportingFilter } from "../reporting-filter.ts";

/** The `checksum` filter. It reports `{ sigma, sigma2 }` for each document. */
const plugin: Plugin<CheckSumOptions> = definePlugin({
  name: "checksum",
  summary: "Report Σ and Σ2 of what passes",
  options: { attributeOrder: ATTRIBUTE_ORDER },
  create: (options, context) => (next) =>
    new ReportingFilter(next, options, (filter) => {
      const data = { sigma: filter.getStamps().sigma, sigma2: filter.getDigest() };
      context.report({ message: `${data.sigma}  ${data.sigma2}`, data });
    }),
});

export default plugin;
