import type { Location, PluginReport } from "@x/receiver-core";
import { type RewriteJob, rewriteFiles } from "../batch/rewrite.ts";
import type { Command } from "../command-line/command.ts";
import {
  INDENT_LOOKAHEAD,
  OUTPUT_FLAGS,
  type OutputFlags,
  PATH_FLAGS,
  type PathFlags,
  pathOptions,
  READ_FLAGS,
  REWRITTEN_FILES,
} from "../command-line/shared-flags.ts";
import { repeated, wholeNumber } from "../command-line/values.ts";
import { nameOf } from "../io/input.ts";
import { readXml, refuseRepair } from "../io/read.ts";
import { buildBranch } from "../pipeline/build.ts";
import { type Config, readConfig } from "../pipeline/config.ts";
import { inOrder, planFlags, type Word } from "../pipeline/flag-order.ts";
import { Registry } from "../pipeline/registry.ts";
import { prepareValidators } from "../pipeline/validate.ts";
import { printNotice, printResult } from "../report/print.ts";
import { printable } from "../report/style.ts";
import { SCHEMA_LIMITS, type SchemaFlags } from "../schema/flags.ts";
import { EXIT, raiseExitCode } from "../system/failure.ts";

interface RunFlags extends SchemaFlags, OutputFlags, PathFlags {
  readonly filter?: readonly Word[];
  readonly at?: readonly Word[];
  readonly concurrency?: number;
  readonly plugin?: readonly string[];
  readonly config?: string;
  readonly indent?: boolean;
  readonly indentLookahead?: number;
  readonly json?: boolean;
}

export const command: Command = {
  name: "run",
  group: "Change",
  summary: "Send a file through filters",
  example: "in.xml -f tee:out=copy.xml -f stamp -o out.xml",
  arguments: [REWRITTEN_FILES],
  flags: [
    ...OUTPUT_FLAGS,
    {
      usage: "-f, --filter <filter>",
      help: "name, name:key=value,key=value or name:{json} (repeatable)",
      parse: inOrder,
    },
    { usage: "--at <path>", help: "apply the next -f to each match of this path", parse: inOrder },
    {
      usage: "--concurrency <n>",
      help: "matches that an asynchronous filter may work on at once (default: 1)",
      parse: wholeNumber(1),
    },
    ...PATH_FLAGS,
    { usage: "--plugin <module>", help: "load filters from a file or package (repeatable)", parse: repeated },
    { usage: "--config <file>", help: "read plugins, filters and branches from a JSON file" },
    { usage: "--preserve", help: "write what no filter changes with the bytes that it was read with" },
    { usage: "--indent", help: "lay out elements that hold no text" },
    INDENT_LOOKAHEAD,
    { usage: "--json", help: "print what filters report as one JSON object a line" },
    ...READ_FLAGS,
    ...SCHEMA_LIMITS,
  ],
  action: run,
};

async function run([files]: [string[]], flags: RunFlags): Promise<void> {
  const registry = new Registry();
  for (const specifier of flags.plugin ?? []) await registry.load(specifier, ".");
  const config: Config = flags.config
    ? await readConfig(flags.config, registry)
    : { filters: [], branches: new Map() };
  const filters = [...config.filters, ...planFlags(flags.filter ?? [], flags.at ?? [], registry)];
  const isVerifying = filters[0]?.plugin.name === "verify";
  if (isVerifying) refuseRepair(flags, "verify");
  const preserve = flags.preserve ?? config.preserve;
  const sideFilters = [...config.branches.values()].flatMap((branch) => branch.filters);
  const hasSchema = await prepareValidators([...filters, ...sideFilters], flags);

  await rewriteFiles(files, { ...flags, preserve, output: flags.output ?? config.output }, (job) => {
    let hasFailed = false;
    const pipeline = buildBranch(
      { filters, output: job.output, indent: flags.indent ?? config.indent },
      {
        inputName: nameOf(job.file),
        branches: config.branches,
        serializerOptions: { preserve, indentLookahead: flags.indentLookahead },
        withinOptions: { ...pathOptions(flags), concurrency: flags.concurrency },
        print: job.print,
        report(filter, result, match) {
          hasFailed ||= !(result.ok ?? true);
          printReport(job, flags, filter, result, match);
        },
        hasFailed: () => hasFailed,
      },
    );
    return async (input) => {
      await readXml(input, pipeline, { ...flags, preserve, isVerifying, hasSchema });
      return !hasFailed;
    };
  });
}

/** @param match The place of the match that it is about, under `--at`. */
function printReport(
  { file, output, outputs }: RewriteJob,
  { json }: RunFlags,
  filter: string,
  { ok = true, message, data }: PluginReport,
  match: Location | undefined,
): void {
  if (!ok) raiseExitCode(EXIT.no);
  const place = match?.line ? { line: match.line, column: match.column } : {};
  const line = json
    ? JSON.stringify({ path: file, ...place, filter, ok, message, data })
    : `${[nameOf(file), ...Object.values(place)].join(":")}: ${filter}: ${message}`;
  if (output === "-" || outputs.usesStdout || !(ok || json)) printNotice(line);
  else printResult(printable(line));
}
