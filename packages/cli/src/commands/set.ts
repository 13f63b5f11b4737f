import type { Command } from "../command-line/command.ts";
import { PATH, REWRITTEN_FILES } from "../command-line/shared-flags.ts";
import { EDIT_FLAGS, type EditFlags, editFiles } from "../edit/edit-command.ts";
import { EDITS } from "../edit/plugins.ts";

interface SetFlags extends EditFlags {
  readonly expr?: boolean;
}

export const command: Command = {
  name: "set",
  group: "Change",
  summary: "Set the text or value at a path, and change nothing else",
  example: "/project/version 2.1 -i pom.xml",
  arguments: [
    PATH,
    { usage: "<value>", help: "text, never markup; put -- before one that starts with -" },
    REWRITTEN_FILES,
  ],
  flags: [{ usage: "--expr", help: 'the value is an expression on each match: ". + 1"' }, ...EDIT_FLAGS],
  action: ([path, value, files]: [string, string, string[]], flags: SetFlags) =>
    editFiles(EDITS.set, flags.expr ? { expr: value } : { value }, path, files, flags),
};
