import type { Receiver } from "@x/receiver-core";
import type { OutputFlags, ReadFlags } from "../command-line/shared-flags.ts";
import { type Input, nameOf, openInput, peekEncoding, sizeOf } from "../io/input.ts";
import { compresses, Outputs, outputPath, type Series } from "../io/outputs.ts";
import type { CreatePrinter } from "../io/whole-records.ts";
import { printNotice, printProblem } from "../report/print.ts";
import { toProblem } from "../report/problem.ts";
import { progress } from "../report/progress.ts";
import { Failure } from "../system/failure.ts";
import { realPlace } from "../system/paths.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

/** One file of a command that writes what it reads. */
export interface RewriteJob {
  readonly file: string;
  /** The path of the main output. */
  readonly output: string;
  readonly outputs: Outputs;
  /** Opens the main output or a side output. It is for use once the input is being read. */
  print(path: string, createPrinter: CreatePrinter): Receiver;
}

/**
 * Sets a job up, and gives what reads its input and tells whether the outputs are to be kept. A failure in setting up
 * is about the command line, so it ends the command; one in reading ends only that job.
 */
export type Rewriter = (job: RewriteJob) => (input: Input) => Promise<boolean>;

/** Does a job, all or nothing, for each file. No file is standard input, and several need `--in-place`. */
export async function rewriteFiles(
  given: readonly string[],
  flags: ReadFlags & OutputFlags,
  rewriter: Rewriter,
): Promise<void> {
  if (given.length > 1 && !flags.inPlace)
    throw new Failure(
      `${given.length} files cannot share one output; give one, or replace each with --in-place`,
    );
  // A file that is named twice, or also through a link, is still edited once.
  const files = new Map<string, { file: string; output: string }>();
  for (const file of given.length > 0 ? given : [STDIN_PATH]) {
    const [place, output] = [placeOf(file), outputPath(file, flags)];
    if (!files.has(place)) files.set(place, { file, output });
  }
  const series: Series | undefined =
    files.size > 1 ? { inputs: new Set(files.keys()), written: new Set() } : undefined;
  progress.start([...files.values()].map(({ file }) => sizeOf(file)));

  for (const { file, output } of files.values()) {
    const outputs = new Outputs(file, flags, series);
    let input: Input | undefined;
    const print: RewriteJob["print"] = (path, createPrinter) =>
      outputs.print(path, createPrinter, input && path === output ? compresses(input, flags) : undefined);
    const read = rewriter({ file, output, outputs, print });
    try {
      input = await openInput(file);
      let encoding: string | undefined;
      if (flags.inPlace) input = outputs.replacing(input);
      if (flags.inPlace && !flags.preserve) [encoding, input] = await peekEncoding(input, flags);
      const isReplaced = (await read(input).finally(() => outputs.settled())) && outputs.commit();
      if (isReplaced && encoding !== undefined && encoding !== "utf-8")
        printNotice(`${file}: rewritten from ${encoding} to UTF-8; --preserve keeps a file's encoding`);
    } catch (error) {
      if (series === undefined) throw error;
      await reportFor(nameOf(file), error);
    } finally {
      outputs.discard();
    }
  }
}

function placeOf(file: string): string {
  try {
    return realPlace(file);
  } catch {
    // Its own job will say what is wrong with it.
    return file;
  }
}

/** Among many files, every error must say which one it has left as it was. */
function reportFor(name: string, error: unknown): Promise<void> {
  const problem = toProblem(error);
  const isNamed = problem.path !== undefined || problem.message.startsWith(`${name}: `);
  return printProblem(isNamed ? problem : { ...problem, path: name });
}
