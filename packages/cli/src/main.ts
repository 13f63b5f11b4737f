import type { CommandList } from "./command-line/command.ts";
import { dispatch } from "./command-line/dispatch.ts";
import { command as check } from "./commands/check.ts";

/** In the order of the help. `check` is so quick on a small file that a late import would show. */
export const COMMANDS: CommandList = {
  check: async () => ({ command: check }),
  validate: () => import("./commands/validate.ts"),
  diff: () => import("./commands/diff.ts"),
  select: () => import("./commands/select.ts"),
  outline: () => import("./commands/outline.ts"),
  set: () => import("./commands/set.ts"),
  delete: () => import("./commands/delete.ts"),
  rename: () => import("./commands/rename.ts"),
  insert: () => import("./commands/insert.ts"),
  format: () => import("./commands/format.ts"),
  run: () => import("./commands/run.ts"),
  filters: () => import("./commands/filters.ts"),
  split: () => import("./commands/split.ts"),
  merge: () => import("./commands/merge.ts"),
  stamp: () => import("./commands/stamp.ts"),
  verify: () => import("./commands/verify.ts"),
  checksum: () => import("./commands/checksum.ts"),
  digest: () => import("./commands/digest.ts"),
  c14n: () => import("./commands/c14n.ts"),
};

/** Runs the command line, and leaves its answer in `process.exitCode`. */
export function main(args: readonly string[]): Promise<void> {
  return dispatch(COMMANDS, args);
}
