import checksum from "@x/checksum/plugins/checksum";
import { batchCommand } from "../batch/batch-command.ts";
import { pluginTask } from "../batch/plugin-task.ts";
import type { Command } from "../command-line/command.ts";

export const command: Command = batchCommand({
  name: "checksum",
  group: "Stamp and digest",
  summary: "Print the Σ and Σ2 of XML or .sef.json files",
  example: "order.xml",
  createTask: (flags) =>
    pluginTask(checksum, {}, flags, ({ message, data }) => ({ ok: true, values: message, data })),
});
