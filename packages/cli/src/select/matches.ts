import type { MatchSummary } from "@x/select";
import { printNotice } from "../report/print.ts";
import { EXIT, raiseExitCode } from "../system/failure.ts";

/** Says what a user would otherwise have to guess at: why nothing matched, or fewer than expected. */
export function explainMatches(name: string, path: string, summary: MatchSummary): void {
  const { count, nested, namesSeen, namespaces } = summary;
  if (namespaces) {
    const list = namespaces.map((uri) => uri || "no namespace").join(", ");
    printNotice(
      `${name}: a name in ${path} matches in several namespaces (${list}); choose with --ns, or Q{uri}name`,
    );
  }
  if (nested > 0) printNotice(`${name}: ${nested} more inside other matches went out as part of those`);
  if (count > 0) return;
  printNotice(`${name}: nothing matches ${path}; the element names seen include ${namesSeen.join(", ")}`);
  raiseExitCode(EXIT.no);
}
