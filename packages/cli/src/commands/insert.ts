import type { Command } from "../command-line/command.ts";
import { PATH, REWRITTEN_FILES } from "../command-line/shared-flags.ts";
import { EDIT_FLAGS, type EditFlags, editFiles } from "../edit/edit-command.ts";
import { EDITS } from "../edit/plugins.ts";

const POSITIONS = ["first", "before", "after"] as const;

type InsertFlags = EditFlags & Partial<Record<(typeof POSITIONS)[number], boolean>>;

export const command: Command = {
  name: "insert",
  group: "Change",
  summary: "Add XML at a path, and change nothing else",
  example: "modules '<module>api</module>' -i pom.xml",
  arguments: [
    PATH,
    { usage: "<xml>", help: "a fragment, by default for the end of each match" },
    REWRITTEN_FILES,
  ],
  flags: [
    { usage: "--first", help: "as the first child", conflicts: ["before", "after"] },
    { usage: "--before", help: "before the match", conflicts: ["after"] },
    { usage: "--after", help: "after the match" },
    ...EDIT_FLAGS,
  ],
  action: ([path, xml, files]: [string, string, string[]], flags: InsertFlags) =>
    editFiles(EDITS.insert, { xml, position: POSITIONS.find((it) => flags[it]) }, path, files, flags),
};
