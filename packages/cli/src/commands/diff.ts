import { type Difference, type DifferenceSide, findDifference } from "@x/c14n";
import type { Receiver } from "@x/receiver-core";
import { beforeCanonical } from "../canonical.ts";
import type { FormFlags, ReadFlags } from "../flags.ts";
import { openInput, STDIN_PATH, sizeOf } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { EXIT, Failure, raiseExitCode } from "../report/failure.ts";
import { printResult } from "../report/print.ts";
import { progress } from "../report/progress.ts";
import { paint, printable } from "../report/style.ts";

export async function diff(
  a: string,
  b: string,
  flags: ReadFlags & FormFlags & { readonly json?: boolean },
): Promise<void> {
  if (a === STDIN_PATH && b === STDIN_PATH)
    throw new Failure("only one of the two files can be standard input");
  progress.start([sizeOf(a), sizeOf(b)]);
  const source = (path: string) => async (out: Receiver) =>
    readXml(await openInput(path), beforeCanonical(out, flags), flags);
  let difference: Difference | undefined;
  try {
    difference = await findDifference(source(a), source(b), flags);
  } catch (error) {
    // Here "no" means different, so an ill-formed file is trouble.
    raiseExitCode(EXIT.trouble);
    throw error;
  }
  if (difference) raiseExitCode(EXIT.no);
  if (flags.json) {
    printResult(JSON.stringify({ equal: difference === undefined, ...difference }));
  } else if (difference) {
    printResult(`first difference at ${printable(difference.path)}`);
    printResult(paint("red", `- ${describe(difference.first)}`, "stdout"));
    printResult(paint("green", `+ ${describe(difference.second)}`, "stdout"));
  }
}

function describe({ kind, value, location }: DifferenceSide): string {
  const special = { element: `<${value}>`, "end-tag": `</${value}>`, nothing: "nothing" }[kind as string];
  return printable(
    `${location.systemId}:${location.line}:${location.column}: ${special ?? `${kind} ${JSON.stringify(value)}`}`,
  );
}
