import { Sink } from "@x/receiver-core";
import type { FormFlags, ReadFlags } from "../flags.ts";
import { type Input, openInput } from "../io/input.ts";
import { type OnWarning, readXml } from "../io/read.ts";
import { type Problem, toProblem } from "../report/problem.ts";

export interface BatchFlags extends ReadFlags, FormFlags {
  readonly json?: boolean;
  readonly jobs?: number;
  readonly requireDigest?: boolean;
}

const TASK_NAMES = ["check", "checksum", "verify", "digest"] as const;

export type TaskName = "check" | "checksum" | "verify" | "digest";

export function isTaskName(name: string): name is TaskName {
  return TASK_NAMES.includes(name as TaskName);
}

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
    readonly flags: BatchFlags;
    readonly onWarning: OnWarning;
    answer(answer: Answer): void;
  },
) => Promise<void>;

/** All that came of a job, as plain data. */
export interface Outcome {
  readonly answers: Answer[];
  readonly warnings: Problem[];
  error?: Problem;
}

const check: Task = async (input, { flags, onWarning, answer }) => {
  await readXml(input, new Sink(), flags, onWarning);
  answer({ ok: true, verdict: "OK" });
};

export async function loadTask(name: TaskName): Promise<Task> {
  if (name === "check") return check;
  return name === "digest"
    ? (await import("./digest-task.ts")).digest
    : (await import("./stamp-tasks.ts"))[name];
}

export async function runJob(task: Task, job: Job, flags: BatchFlags): Promise<Outcome> {
  const outcome: Outcome = { answers: [], warnings: [] };
  try {
    await task(await openInput(job.path), {
      job,
      flags,
      onWarning: (warning) => outcome.warnings.push(toProblem(warning)),
      answer: (answer) => outcome.answers.push(answer),
    });
  } catch (error) {
    outcome.error = toProblem(error);
  }
  return outcome;
}

/** Some of the files of a batch, as a thread is handed them. */
export interface Share {
  readonly name: TaskName;
  readonly flags: BatchFlags;
  readonly jobs: readonly Job[];
}

export async function runShare({ name, flags, jobs }: Share): Promise<Outcome[]> {
  const task = await loadTask(name);
  const outcomes: Outcome[] = [];
  for (const job of jobs) outcomes.push(await runJob(task, job, flags));
  return outcomes;
}
