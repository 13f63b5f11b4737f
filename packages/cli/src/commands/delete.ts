import type { Command } from "../command-line/command.ts";
import { PATH, REWRITTEN_FILES } from "../command-line/shared-flags.ts";
import { EDIT_FLAGS, type EditFlags, editFiles } from "../edit/edit-command.ts";
import { EDITS } from "../edit/plugins.ts";

export const command: Command = {
  name: "delete",
  group: "Change",
  summary: "Remove what a path matches, and change nothing else",
  example: "'//comment()' -i pom.xml",
  arguments: [PATH, REWRITTEN_FILES],
  flags: EDIT_FLAGS,
  action: ([path, files]: [string, string[]], flags: EditFlags) =>
    editFiles(EDITS.delete, {}, path, files, flags),
};
