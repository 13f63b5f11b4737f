import { freshOutcome, type Trial } from "./trial.ts";

/** A character of an outcome. A negative column counts from the end, which holds still after a value of varying length. */
type Spot = readonly [line: number, column: number];

/** A fair coin in the output passes for a difference in about one of 2^31 places. */
const ROUNDS = 16;
const CONTEXT = 60;

/**
 * Describes how another way to run a filter changes its outcome, unless that also varies by itself, as with a UUID,
 * a time or a counter. What counts is a character that is the same in every usual run and in none of the others.
 */
export async function lastingDifference(
  trial: Trial,
  other: () => Promise<string[]>,
): Promise<string | undefined> {
  trial.outcome ??= await freshOutcome(trial.stage, trial.events);
  const expected = trial.outcome;
  const actual = await other();
  let spots = differingSpots(expected, actual);
  for (let round = 1; round < ROUNDS && spots.length > 0; round++) {
    // In no fixed order, or a count of runs could keep in step with it.
    const early = round % 3 === 0 ? await other() : undefined;
    const again = await freshOutcome(trial.stage, trial.events);
    const otherAgain = early ?? (await other());
    spots = spots.filter(
      (spot) => at(again, spot) === at(expected, spot) && at(otherAgain, spot) !== at(expected, spot),
    );
  }
  if (spots.length === 0) return undefined;
  return `\n  expected ${excerpt(expected, spots[0])}\n  but got  ${excerpt(actual, spots[0])}`;
}

function at(lines: readonly string[], [line, column]: Spot): string | undefined {
  return lines[line]?.at(column);
}

function differingSpots(expected: readonly string[], actual: readonly string[]): Spot[] {
  const spots: Spot[] = [];
  for (let line = 0; line < Math.max(expected.length, actual.length); line++) {
    const [one, other] = [expected[line] ?? "", actual[line] ?? ""];
    const length = one === other ? 0 : Math.max(one.length, other.length);
    for (let i = 0; i < length; i++) if (one.at(i) !== other.at(i)) spots.push([line, i]);
    for (let i = -1; i >= -length; i--) if (one.at(i) !== other.at(i)) spots.push([line, i]);
  }
  return spots;
}

function excerpt(lines: readonly string[], [line, column]: Spot): string {
  const text = lines[line] ?? "nothing more";
  const middle = Math.min(column < 0 ? text.length + column : column, text.length);
  const [from, to] = [Math.max(0, middle - CONTEXT), Math.max(0, middle) + CONTEXT];
  return `${from > 0 ? "..." : ""}${text.slice(from, to)}${to < text.length ? "..." : ""}`;
}
