export { type TypeCheckOptions, TypeCheckingFilter } from "./type-checking-filter.ts";
