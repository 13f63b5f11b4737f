import type { MatchSummary } from "@x/select";
import { printNotice } from "../report/print.ts";
import { EXIT, raiseExitCode } from "../system/failure.ts";

/** Says what a user would otherwise have to guess at: why nothing matched, or fewer than expected. */
export function explainMatches(name: string, path: string, { count, nested, namesSeen }: MatchSummary): void {
  if (nested > 0) printNotice(`${name}: ${nested} more inside other matches went out as part of those`);
  if (count > 0) return;
  printNotice(`${name}: nothing matches ${path}; the element names seen include ${namesSeen.join(", ")}`);
  raiseExitCode(EXIT.no);
}
