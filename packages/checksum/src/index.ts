export { CheckSumFilter, type CheckSumOptions } from "./checksum-filter.ts";
export { StampFilter } from "./stamp-filter.ts";
export { StampRenewer } from "./stamp-renewer.ts";
export { describeVerification, SIGMA, SIGMA2, type Stamps, type Verification } from "./stamps.ts";
