import { type Plugin, type PluginReport, Sink } from "@x/receiver-core";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import { readXmlOrSef } from "../io/read.ts";
import type { Answer, Task } from "./job.ts";

/** A task that sends XML or an export file through a filter, and answers with what that reports. */
export function pluginTask<Options>(
  plugin: Plugin<Options>,
  options: Partial<Options>,
  flags: ReadFlags,
  toAnswer: (report: PluginReport) => Answer,
): Task {
  return (input, { onWarning, answer }) => {
    const stage = plugin.create(options, {
      report: (report) => answer(toAnswer(report)),
      openOutput: () => new Sink(),
    });
    return readXmlOrSef(input, stage(new Sink()), flags, onWarning);
  };
}
