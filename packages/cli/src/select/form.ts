import type { MatchSummary } from "@x/select";
import type { Input } from "../io/input.ts";

/** One of the ways in which `select` prints. Making one checks the path and the flags. */
export interface Form {
  /** Prints the matches in one input. If that fails, those that were whole have been written. */
  read(input: Input, limit: number): Promise<MatchSummary>;
  /** How many whole matches it has taken, of all inputs. */
  readonly taken: number;
  /** Whether it cannot go on, whatever the next input is. */
  readonly hasFailed?: boolean;
  /** Prints what had to wait for the last input. */
  finish?(): Promise<void>;
}
