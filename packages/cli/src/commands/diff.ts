import { type Difference, type DifferenceSide, findDifference } from "@x/c14n";
import type { Receiver } from "@x/receiver-core";
import { beforeCanonical, FORM_FLAGS, type FormFlags } from "../canonical/form.ts";
import type { Command } from "../command-line/command.ts";
import { READ_FLAGS, type ReadFlags } from "../command-line/shared-flags.ts";
import { openInput, sizeOf } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { printResult } from "../report/print.ts";
import { progress } from "../report/progress.ts";
import { paint, printable } from "../report/style.ts";
import { EXIT, Failure, raiseExitCode } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

export const command: Command = {
  name: "diff",
  group: "Check",
  summary: "Show where two documents first differ",
  example: "--ignore-indentation old.xml new.xml",
  arguments: [
    { usage: "<a>", help: "an XML file, compressed or not; - is standard input" },
    { usage: "<b>", help: "the file to compare it with" },
  ],
  flags: [...FORM_FLAGS, { usage: "--json", help: "print the result as a JSON object" }, ...READ_FLAGS],
  action: diff,
};

async function diff(
  [a, b]: [string, string],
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
