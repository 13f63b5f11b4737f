import type { Excerpt } from "@x/receiver-core";
import { raiseExitCode } from "../system/failure.ts";
import { writeStderr, writeStdout } from "../system/standard-streams.ts";
import { type Problem, toProblem } from "./problem.ts";
import { progress } from "./progress.ts";
import { isTerminal, paint, printable } from "./style.ts";

/** Tells whether anyone still reads the results. */
export function printResult(line: string): boolean {
  progress.clear();
  return writeStdout(`${line}\n`);
}

export function printNotice(message: string): void {
  progress.clear();
  writeStderr(`${printable(message)}\n`);
}

function heading({ path, line, column }: Problem): string {
  const place = [path, line, column].filter((part) => part !== undefined).join(":");
  return paint("bold", `${printable(place || "xmlpipe")}:`, "stderr");
}

export function printWarningProblem(warning: Problem): void {
  progress.clear();
  writeStderr(`${heading(warning)} ${paint("yellow", "warning:", "stderr")} ${printable(warning.message)}\n`);
}

export function printWarning(warning: unknown): void {
  printWarningProblem(toProblem(warning));
}

export async function printProblem(problem: Problem): Promise<void> {
  const shown = problem.excerpt ? await showLine(problem.excerpt, problem.column ?? 1) : "";
  progress.clear();
  const rule = problem.node === undefined ? "" : ` [${problem.code}]`;
  writeStderr(`${heading(problem)} ${paint("red", printable(problem.message), "stderr")}${rule}\n${shown}`);
  raiseExitCode(problem.exitCode);
}

export function reportFailure(error: unknown): Promise<void> {
  return printProblem(toProblem(error));
}

/** The offending line, cut to fit on one row, and a caret under the place. */
async function showLine(excerpt: Excerpt, column: number): Promise<string> {
  const { default: widthOf } = await import("string-width");
  const room = Math.max(20, (isTerminal("stderr") ? process.stderr.columns : 0) || 100) - "  ......".length;
  const fit = (characters: string[], width: number): string[] => {
    let used = 0;
    return characters.filter((character) => {
      used += widthOf(character);
      return used <= width;
    });
  };
  const [wholeBefore, wholeAfter] = [[...printable(excerpt.before)], [...printable(excerpt.after)]];
  const roomBefore = room - Math.min(widthOf(wholeAfter.join("")), room >> 1);
  const before = fit(wholeBefore.toReversed(), roomBefore).reverse();
  const after = fit(wholeAfter, room - widthOf(before.join("")));
  const left = `  ${before.length < column - 1 ? "..." : ""}${before.join("")}`;
  if (before.length + after.length === 0) return "";
  const caret = `${" ".repeat(widthOf(left))}${paint("green", "^", "stderr")}`;
  return `${left}${after.join("")}${after.length < wholeAfter.length ? "..." : ""}\n${caret}\n`;
}
