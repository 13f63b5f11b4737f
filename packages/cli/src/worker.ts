import type { BatchCommand } from "./batch/batch-command.ts";
import { type Outcome, runShare, type Share, type Task } from "./batch/job.ts";
import { COMMANDS } from "./main.ts";

/** A thread serves one batch, so its task is made once. */
let task: Promise<Task> | undefined;

export default async function work({ name, flags, jobs }: Share): Promise<Outcome[]> {
  task ??= COMMANDS[name]().then(({ command }) => (command as BatchCommand).createTask(flags));
  return runShare(await task, jobs);
}
