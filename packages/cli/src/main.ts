import { isTaskName } from "./batch/job.ts";
import { runBatch } from "./batch/run-batch.ts";
import { ClosedPipe } from "./io/standard-streams.ts";

import { EXIT } from "./report/failure.ts";
import { reportFailure } from "./report/print.ts";

/** Runs the command line, and leaves its answer in `process.exitCode`. */
export async function main(args: readonly string[]): Promise<void> {
  // A plugin can fail in a timer or a promise of its own, outside any call of ours.
  process.on("uncaughtException", (error) => reportFailure(error).finally(() => process.exit(EXIT.trouble)));
  try {
    const [command, ...rest] = args;
    // With only files to go by there is nothing to parse, and loading commander would take longer than the job.
    if (isTaskName(command) && !rest.some((argument) => argument.startsWith("-")))
      await runBatch(command, rest, {});
    else await (await import("./program.ts")).runProgram(args);
  } catch (error) {
    if (!(error instanceof ClosedPipe)) await reportFailure(error);
  }
}
