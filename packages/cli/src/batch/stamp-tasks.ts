import checksumPlugin from "@x/checksum/plugins/checksum";
import verifyPlugin from "@x/checksum/plugins/verify";
import { type PluginContext, type PluginReport, Sink } from "@x/receiver-core";
import { readXmlOrSef } from "../io/read.ts";
import type { Task } from "./job.ts";

function reportingTo(report: (result: PluginReport) => void): PluginContext {
  return { report, openOutput: () => new Sink() };
}

export const checksum: Task = (input, { flags, onWarning, answer }) => {
  const context = reportingTo(({ message, data }) => answer({ ok: true, values: message, data }));
  return readXmlOrSef(input, checksumPlugin.create({}, context)(new Sink()), flags, onWarning);
};

export const verify: Task = (input, { flags, onWarning, answer }) => {
  const context = reportingTo(({ ok = true, message, data }) => answer({ ok, verdict: message, data }));
  const stage = verifyPlugin.create({ requireDigest: flags.requireDigest }, context);
  return readXmlOrSef(input, stage(new Sink()), flags, onWarning);
};
