import { Sink } from "@x/receiver-core";
import { batchCommand } from "../batch/batch-command.ts";
import type { Command } from "../command-line/command.ts";
import { readXml } from "../io/read.ts";

export const command: Command = batchCommand({
  name: "check",
  group: "Check",
  summary: "Tell whether files are well-formed",
  example: "feed.xml archive/*.xml.gz",
  createTask:
    (flags) =>
    async (input, { onWarning, answer }) => {
      await readXml(input, new Sink(), flags, onWarning);
      answer({ ok: true, verdict: "OK" });
    },
});
