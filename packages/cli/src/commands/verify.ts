import verify from "@x/checksum/plugins/verify";
import { batchCommand } from "../batch/batch-command.ts";
import { pluginTask } from "../batch/plugin-task.ts";
import type { BatchFlags } from "../batch/run-batch.ts";
import type { Command } from "../command-line/command.ts";
import { refuseRepair } from "../io/read.ts";

interface VerifyFlags extends BatchFlags {
  readonly requireDigest?: boolean;
}

export const command: Command = batchCommand<VerifyFlags>({
  name: "verify",
  group: "Stamp and digest",
  summary: "Tell whether the stamps are there and right",
  example: "--require-digest stamped.xml",
  flags: [{ usage: "--require-digest", help: "refuse the weak Σ without Σ2" }],
  createTask: ({ requireDigest, ...flags }) => {
    refuseRepair(flags, "verify");
    return pluginTask(
      verify,
      { requireDigest },
      { ...flags, isVerifying: true },
      ({ ok = true, message, data }) => ({
        ok,
        verdict: message,
        data,
      }),
    );
  },
});
