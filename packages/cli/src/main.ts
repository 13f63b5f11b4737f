import { CommanderError } from "commander";
import { ClosedPipe } from "./io/standard-streams.ts";
import { createProgram } from "./program.ts";
import { EXIT, raiseExitCode } from "./report/failure.ts";
import { reportFailure } from "./report/print.ts";

/** Runs the command line, and leaves its answer in `process.exitCode`. */
export async function main(args: readonly string[]): Promise<void> {
  // A plugin can fail in a timer or a promise of its own, outside any call of ours.
  process.on("uncaughtException", (error) => reportFailure(error).finally(() => process.exit(EXIT.trouble)));
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) raiseExitCode(error.exitCode === 0 ? EXIT.yes : EXIT.trouble);
    else if (!(error instanceof ClosedPipe)) await reportFailure(error);
  }
}
