import { type Input, openInput } from "../io/input.ts";
import type { OnWarning } from "../io/read.ts";
import { type Problem, toProblem } from "../report/problem.ts";

/** One file to do a task on. For `digest --check`, with the digest that it should have. */
export interface Job {
  readonly path: string;
  readonly expected?: string;
}

/** What a task has to say about a document: a `verdict` after the path, or `values` before it. */
export interface Answer {
  readonly ok: boolean;
  readonly verdict?: string;
  readonly values?: string;
  readonly data?: Readonly<Record<string, unknown>>;
}

export type Task = (
  input: Input,
  context: {
    readonly job: Job;
    readonly onWarning: OnWarning;
    /** Takes an error that the task goes on after. */
    onError(error: unknown): void;
    answer(answer: Answer): void;
  },
) => Promise<void>;

/** All that came of a job, as plain data. */
export interface Outcome {
  readonly answers: Answer[];
  readonly warnings: Problem[];
  readonly errors: Problem[];
  /** What ended the task. */
  error?: Problem;
}

export async function runJob(task: Task, job: Job): Promise<Outcome> {
  const outcome: Outcome = { answers: [], warnings: [], errors: [] };
  try {
    await task(await openInput(job.path), {
      job,
      onWarning: (warning) => outcome.warnings.push(toProblem(warning)),
      onError: (error) => outcome.errors.push(toProblem(error)),
      answer: (answer) => outcome.answers.push(answer),
    });
  } catch (error) {
    outcome.error = toProblem(error);
  }
  return outcome;
}

/** Some of the files of a batch, as a thread is handed them. */
export interface Share {
  /** The command, from which the thread makes the task. */
  readonly name: string;
  readonly flags: object;
  readonly jobs: readonly Job[];
}

export async function runShare(task: Task, jobs: readonly Job[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const job of jobs) outcomes.push(await runJob(task, job));
  return outcomes;
}
