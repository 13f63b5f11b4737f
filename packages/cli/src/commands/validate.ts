import { Sink } from "@x/receiver-core";
import { type Schema, SchemaValidator } from "@x/xsd";
import { batchCommand } from "../batch/batch-command.ts";
import type { Task } from "../batch/job.ts";
import type { BatchFlags } from "../batch/run-batch.ts";
import type { Command } from "../command-line/command.ts";
import { repeated, wholeNumber } from "../command-line/values.ts";
import { type Input, regularFileAt } from "../io/input.ts";
import { type OnWarning, readXml } from "../io/read.ts";
import { printWarning } from "../report/print.ts";
import { DEFAULT_MAX_ERRORS, SCHEMA_LIMITS, type SchemaFlags } from "../schema/flags.ts";
import { HintedSchemas } from "../schema/hints.ts";
import { loadSchema } from "../schema/load.ts";
import { Failure } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

interface ValidateFlags extends BatchFlags, SchemaFlags {
  readonly schema?: readonly string[];
  readonly useSchemaLocation?: boolean;
  readonly maxErrors?: number;
}

const ENOUGH_ERRORS = Symbol("enough errors");

export const command: Command = batchCommand<ValidateFlags>({
  name: "validate",
  group: "Check",
  summary: "Tell whether files are valid under an XML Schema",
  example: "--schema invoice.xsd inbox/*.xml",
  flags: [
    {
      usage: "--schema <xsd>",
      help: "a file of the schema; its imports are found (repeatable)",
      parse: repeated,
    },
    { usage: "--use-schema-location", help: "also use the local schemas that each file's root names" },
    {
      usage: "--max-errors <n>",
      help: `stop a file after this many (default: ${DEFAULT_MAX_ERRORS})`,
      parse: wholeNumber(1),
    },
  ],
  lastFlags: SCHEMA_LIMITS,
  needsOneThread: ({ schema = [] }) => schema.some((path) => path === STDIN_PATH || !regularFileAt(path)),
  createTask: (flags) => createTask({ ...flags, hasSchema: true }),
});

async function createTask(flags: ValidateFlags): Promise<Task> {
  const { maxErrors = DEFAULT_MAX_ERRORS, maxKeys, maxValueSize } = flags;
  const findSchema = await schemaFinder(flags);
  return async (given, { onWarning, onError, answer }) => {
    const [schema, input] = await findSchema(given, onWarning);
    let count = 0;
    const validator = new SchemaValidator(new Sink(), schema, {
      maxKeys,
      maxValueSize,
      onError(error) {
        onError(error);
        if (++count === maxErrors) throw ENOUGH_ERRORS;
      },
    });
    await readXml(input, validator, flags, onWarning).catch((error) => {
      if (error !== ENOUGH_ERRORS) throw error;
    });
    const isCut = count === maxErrors;
    const errors = `${count} error${count === 1 ? "" : "s"}${isCut ? "; --max-errors stopped it there" : ""}`;
    answer({ ok: count === 0, verdict: count === 0 ? "OK" : errors, data: isCut ? { truncated: true } : {} });
  };
}

async function schemaFinder(
  flags: ValidateFlags,
): Promise<(input: Input, onWarning: OnWarning) => Promise<[Schema, Input]>> {
  const { schema: paths = [], useSchemaLocation } = flags;
  if (useSchemaLocation) {
    const schemas = new HintedSchemas(paths, flags);
    return (input, onWarning) => schemas.find(input, onWarning);
  }
  if (paths.length === 0)
    throw new Failure(
      "validate needs --schema; or --use-schema-location, if you trust the files to name their own",
    );
  // Each thread compiles the schema for itself, and one says what there is to say about it.
  const isFirst = process.getBuiltinModule("node:worker_threads").isMainThread;
  const schema = await loadSchema(paths, flags, isFirst ? printWarning : () => {});
  return async (input) => [schema, input];
}
