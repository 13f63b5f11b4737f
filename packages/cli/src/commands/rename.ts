import type { Command } from "../command-line/command.ts";
import { PATH, REWRITTEN_FILES } from "../command-line/shared-flags.ts";
import { EDIT_FLAGS, type EditFlags, editFiles } from "../edit/edit-command.ts";
import { EDITS } from "../edit/plugins.ts";

export const command: Command = {
  name: "rename",
  group: "Change",
  summary: "Rename what a path matches, and change nothing else",
  example: "item/@ref sku -i orders.xml",
  arguments: [PATH, { usage: "<name>", help: "name, prefix:name or Q{uri}name" }, REWRITTEN_FILES],
  flags: EDIT_FLAGS,
  action: ([path, name, files]: [string, string, string[]], flags: EditFlags) =>
    editFiles(EDITS.rename, { name }, path, files, flags),
};
