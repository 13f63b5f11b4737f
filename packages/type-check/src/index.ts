export { TypeCheckingFilter, type TypeCheckOptions } from "./type-checking-filter.ts";
