import { nameOf, STDIN_PATH, sizeOf } from "../io/input.ts";
import { EXIT, raiseExitCode } from "../report/failure.ts";
import { printProblem, printResult, printWarningProblem } from "../report/print.ts";
import { toJson } from "../report/problem.ts";
import { progress } from "../report/progress.ts";
import { paint, printable } from "../report/style.ts";
import { listLine } from "./digest-list.ts";
import { type BatchFlags, type Job, loadTask, type Outcome, runJob, type TaskName } from "./job.ts";

/** A thread must start and compile the parser anew, which pays only once there are this many bytes for each. */
const BYTES_PER_THREAD = 100_000_000;

export function runBatch(name: TaskName, paths: readonly string[], flags: BatchFlags): Promise<void> {
  const jobs = (paths.length > 0 ? paths : [STDIN_PATH]).map((path) => ({ path }));
  return runJobs(name, jobs, flags);
}

/** Does a task on each file, and prints what came of each in the order given. */
export async function runJobs(name: TaskName, jobs: readonly Job[], flags: BatchFlags): Promise<void> {
  const sizes = jobs.map(({ path }) => sizeOf(path));
  progress.start(sizes);
  // Only the main thread has standard input.
  const threads = jobs.some(({ path }) => path === STDIN_PATH)
    ? 1
    : Math.min(jobs.length, flags.jobs ?? threadsFor(sizes));
  if (threads > 1) {
    const { runInPool } = await import("./pool.ts");
    await runInPool({ name, flags, threads, jobs, sizes }, (job, outcome) => print(job, outcome, flags));
  } else {
    const task = await loadTask(name);
    for (const job of jobs) await print(job, await runJob(task, job, flags), flags);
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

async function print({ path }: Job, { answers, warnings, error }: Outcome, flags: BatchFlags): Promise<void> {
  for (const warning of warnings) printWarningProblem(warning);
  const extra = warnings.length > 0 ? { warnings: warnings.map(toJson) } : {};
  for (const { ok, verdict = "", values, data } of answers) {
    if (!ok) raiseExitCode(EXIT.no);
    if (flags.json) printResult(JSON.stringify({ path, ok, ...data, ...extra }));
    else if (values !== undefined) printResult(listLine(values, path));
    else
      printResult(`${printable(nameOf(path))}: ${paint(ok ? "green" : "red", printable(verdict), "stdout")}`);
  }
  if (error === undefined) return;
  await printProblem(error);
  if (flags.json) printResult(JSON.stringify({ path, ok: false, error: toJson(error), ...extra }));
}
