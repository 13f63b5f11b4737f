import { Tinypool } from "tinypool";
import { progress } from "../report/progress.ts";
import { type Job, type Outcome, runShare, type Share, type Task } from "./job.ts";

interface Batch extends Share {
  readonly task: Task;
  readonly threads: number;
  readonly sizes: readonly (number | undefined)[];
}

/** Files go out in shares of about this many bytes, each counted as at least `FILE_COST`. */
const SHARE_SIZE = 1_500_000;
const FILE_COST = 16_000;
/** A worker is given its next share before it has finished the last, so that it never waits for us. */
const SHARES_IN_HAND = 2;

/** Runs jobs on this thread and on workers, and reports them in their order. */
export async function runInPool(
  batch: Batch,
  report: (job: Job, outcome: Outcome) => Promise<void>,
): Promise<void> {
  const { name, flags, jobs, sizes } = batch;
  const workers = batch.threads - 1;
  const pool = new Tinypool({
    filename: import.meta.resolve("#worker"),
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: SHARES_IN_HAND,
  });
  const finished = new Map<number, Outcome>();
  let taken = 0;
  let reported = 0;
  let reporting = Promise.resolve();

  const lane = async (
    run: (share: readonly Job[], size: number) => Promise<Outcome[]>,
    isSpare = false,
  ): Promise<void> => {
    // A large file must not wait behind another while a thread could be free for it.
    while (taken < jobs.length && !(isSpare && (sizes[taken] ?? 0) > 4 * SHARE_SIZE)) {
      const first = taken;
      let size = 0;
      for (let cost = 0; taken < jobs.length && cost < SHARE_SIZE; taken++) {
        size += sizes[taken] ?? 0;
        cost += Math.max(sizes[taken] ?? 0, FILE_COST);
      }
      for (const [i, outcome] of (await run(jobs.slice(first, taken), size)).entries())
        finished.set(first + i, outcome);
      reporting = reporting.then(reportFinished);
      await reporting;
    }
  };
  const reportFinished = async (): Promise<void> => {
    for (let outcome = finished.get(reported); outcome; outcome = finished.get(reported)) {
      finished.delete(reported);
      await report(jobs[reported++], outcome);
    }
  };
  const inWorker = async (share: readonly Job[], size: number): Promise<Outcome[]> => {
    const outcomes: Outcome[] = await pool.run({ name, flags, jobs: share } satisfies Share);
    progress.advance(size);
    return outcomes;
  };

  try {
    const mainLane = lane((share) => runShare(batch.task, share));
    const workerLanes = Array.from({ length: workers * SHARES_IN_HAND }, (_, i) =>
      lane(inWorker, i >= workers),
    );
    await Promise.all([mainLane, ...workerLanes]);
  } finally {
    taken = jobs.length;
    await pool.destroy();
  }
}
