import type { Command, Flag } from "../command-line/command.ts";
import { FILES, READ_FLAGS } from "../command-line/shared-flags.ts";
import { wholeNumber } from "../command-line/values.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";
import type { Job, Task } from "./job.ts";
import { type BatchFlags, runBatch } from "./run-batch.ts";

interface Declaration<Flags> extends Pick<Command, "name" | "group" | "summary" | "example"> {
  /** Those besides the flags of every batch. */
  readonly flags?: readonly Flag[];
  /** Those that the help lists after the limits on reading. */
  readonly lastFlags?: readonly Flag[];
  /** Called once on each thread, the main one first. */
  createTask(flags: Flags): Task | Promise<Task>;
  /** Whether the task can be made only once, as when it reads a pipe. */
  needsOneThread?(flags: Flags): boolean;
  /** The jobs, where flags can name them in place of the arguments. */
  listJobs?(paths: readonly string[], flags: Flags): Promise<Job[] | undefined>;
}

export type BatchCommand = Command & Pick<Declaration<object>, "createTask">;

const BATCH_FLAGS: readonly Flag[] = [
  { usage: "--json", help: "print one JSON object a line" },
  {
    usage: "-j, --jobs <n>",
    help: "threads to use (default: one a core, if the files repay it)",
    parse: wholeNumber(1),
  },
];

/** A command that does one task on each of many files, on several threads where that pays. */
export function batchCommand<Flags extends BatchFlags>(declaration: Declaration<Flags>): BatchCommand {
  const { name, flags: ownFlags = [], lastFlags = [], createTask, listJobs } = declaration;
  return {
    ...declaration,
    arguments: [FILES],
    flags: [...BATCH_FLAGS, ...ownFlags, ...READ_FLAGS, ...lastFlags],
    async action([paths]: [string[]], flags: Flags) {
      const named = (paths.length > 0 ? paths : [STDIN_PATH]).map((path) => ({ path }));
      const jobs = (await listJobs?.(paths, flags)) ?? named;
      await runBatch(
        name,
        await createTask(flags),
        jobs,
        declaration.needsOneThread?.(flags) ? { ...flags, jobs: 1 } : flags,
      );
    },
  };
}
