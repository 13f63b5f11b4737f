import type { MatchSummary } from "../stream/search.ts";

/** What a merge has found, and what it could not keep. Under a new root, `count` is that of the documents. */
export interface MergeSummary extends MatchSummary {
  /** Elements of the later documents that are left out. */
  readonly skipped: number;
  /** Their comments, instructions and texts that are not blank, likewise. */
  readonly skippedLeaves: number;
  /** Their records that had ancestors with other names or attributes than now, or another parent than the rest. */
  readonly moved: number;
  /** Documents without a record. */
  readonly unmatched: number;
  /** Documents that have given content, and whose DOCTYPE, or lack of one, is not the result's. */
  readonly otherDocTypes: number;
}
