export type { CanonicalOptions } from "./canonical-receiver.ts";
export { Canonicalizer } from "./canonicalizer.ts";
export { type Difference, type DifferenceSide, findDifference } from "./difference.ts";
