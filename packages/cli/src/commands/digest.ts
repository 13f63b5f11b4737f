import { parseList } from "../batch/digest-list.ts";
import type { BatchFlags } from "../batch/job.ts";
import { runBatch, runJobs } from "../batch/run-batch.ts";
import { nameOf } from "../io/input.ts";
import { readPlainText } from "../io/read.ts";
import { Failure } from "../report/failure.ts";

export async function digest(
  paths: readonly string[],
  flags: BatchFlags & { readonly check?: string },
): Promise<void> {
  if (flags.check === undefined) return runBatch("digest", paths, flags);
  if (paths.length > 0) throw new Failure("--check takes its files from the list, so name no others");

  await runJobs("digest", parseList(await readPlainText(flags.check), nameOf(flags.check)), flags);
}
