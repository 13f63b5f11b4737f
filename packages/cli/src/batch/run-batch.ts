import type { ReadFlags } from "../command-line/shared-flags.ts";
import { nameOf, sizeOf } from "../io/input.ts";
import { printProblem, printResult, printWarningProblem } from "../report/print.ts";
import { type Problem, toJson } from "../report/problem.ts";
import { progress } from "../report/progress.ts";
import { paint, printable } from "../report/style.ts";
import { EXIT, Failure, raiseExitCode } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";
import { listLine } from "./digest-list.ts";
import { type Answer, type Job, type Outcome, runJob, type Task } from "./job.ts";

/** A thread must start and compile the parser anew, which pays only once there are this many bytes for each. */
const BYTES_PER_THREAD = 100_000_000;

export interface BatchFlags extends ReadFlags {
  readonly json?: boolean;
  readonly jobs?: number;
}

/** Does the task of the command `name` on each file, and prints what came of each in the order given. */
export async function runBatch(
  name: string,
  task: Task,
  jobs: readonly Job[],
  flags: BatchFlags,
): Promise<void> {
  const sizes = jobs.map(({ path }) => sizeOf(path));
  progress.start(sizes);
  // Only the main thread has standard input.
  const threads = jobs.some(({ path }) => path === STDIN_PATH)
    ? 1
    : Math.min(jobs.length, flags.jobs ?? threadsFor(sizes));
  let left = jobs.length;
  const report = async (job: Job, outcome: Outcome): Promise<void> => {
    const isHeard = await print(job, outcome, flags);
    if (--left > 0 && !isHeard)
      throw new Failure(`standard output was closed with ${left} of the ${jobs.length} files still to do`);
  };
  if (threads > 1) {
    const { runInPool } = await import("./pool.ts");
    await runInPool({ name, task, flags, threads, jobs, sizes }, report);
  } else {
    for (const job of jobs) await report(job, await runJob(task, job));
  }
}

function threadsFor(sizes: readonly (number | undefined)[]): number {
  let [total, largest] = [0, 0];
  for (const size of sizes) [total, largest] = [total + (size ?? 0), Math.max(largest, size ?? 0)];
  const helpers = Math.floor((total - largest) / BYTES_PER_THREAD);
  return helpers === 0
    ? 1
    : Math.min(1 + helpers, process.getBuiltinModule("node:os").availableParallelism());
}

/** Tells whether anyone still reads the results. */
async function print(
  { path }: Job,
  { answers, warnings, errors, error }: Outcome,
  flags: BatchFlags,
): Promise<boolean> {
  for (const warning of warnings) printWarningProblem(warning);
  for (const problem of errors) await printProblem(problem);
  const listed = (problems: readonly Problem[]): object[] | undefined =>
    problems.length > 0 ? problems.map(toJson) : undefined;
  const extra = { errors: listed(errors), warnings: listed(warnings) };
  let isHeard = true;
  for (const answer of answers) {
    const { ok, data } = answer;
    if (!ok) raiseExitCode(EXIT.no);
    isHeard &&= printResult(
      flags.json ? JSON.stringify({ path, ok, ...data, ...extra }) : describe(path, answer),
    );
  }
  if (error === undefined) return isHeard;
  await printProblem(error);
  return flags.json
    ? printResult(JSON.stringify({ path, ok: false, error: toJson(error), ...extra }))
    : isHeard;
}

function describe(path: string, { ok, verdict = "", values }: Answer): string {
  if (values !== undefined) return listLine(values, path);
  return `${printable(nameOf(path))}: ${paint(ok ? "green" : "red", printable(verdict), "stdout")}`;
}
