import type { Flag } from "../command-line/command.ts";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import { wholeNumber } from "../command-line/values.ts";

export const DEFAULT_MAX_ERRORS = 100;

/** The flags of every command that can validate. */
export interface SchemaFlags extends ReadFlags {
  readonly maxSchemaSize?: number;
  readonly maxKeys?: number;
  readonly maxValueSize?: number;
}

export const SCHEMA_LIMITS: readonly Flag[] = [
  {
    usage: "--max-schema-size <n>",
    help: "parts of a schema, with its groups written out (default: 1000000)",
  },
  { usage: "--max-keys <n>", help: "IDs, keys and references that a validator keeps (default: 5000000)" },
  {
    usage: "--max-value-size <n>",
    help: "characters that a validator holds of one value (default: 10000000)",
  },
].map((flag) => ({ ...flag, parse: wholeNumber(1), group: "Limits:" }));
