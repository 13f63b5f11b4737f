import type { PluginReport } from "@x/receiver-core";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  INDENT_LOOKAHEAD,
  OUTPUT_FLAGS,
  type OutputFlags,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { repeated } from "../command-line/values.ts";
import { type Input, nameOf, openWithProgress } from "../io/input.ts";
import { compresses, Outputs, outputPath } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { buildBranch } from "../pipeline/build.ts";
import { type Config, readConfig } from "../pipeline/config.ts";
import { planFilter } from "../pipeline/plan.ts";
import { Registry } from "../pipeline/registry.ts";
import { printNotice, printResult } from "../report/print.ts";
import { printable } from "../report/style.ts";
import { EXIT, raiseExitCode } from "../system/failure.ts";

interface RunFlags extends ReadFlags, OutputFlags {
  readonly filter?: readonly string[];
  readonly plugin?: readonly string[];
  readonly config?: string;
  readonly indent?: boolean;
  readonly indentLookahead?: number;
  readonly json?: boolean;
}

export const command: Command = {
  name: "run",
  summary: "Send a file through filters",
  example: "in.xml -f tee:out=copy.xml -f stamp -o out.xml",
  arguments: [FILE],
  flags: [
    ...OUTPUT_FLAGS,
    {
      usage: "-f, --filter <filter>",
      help: "name, name:key=value,key=value or name:{json} (repeatable)",
      parse: repeated,
    },
    { usage: "--plugin <module>", help: "load filters from a file or package (repeatable)", parse: repeated },
    { usage: "--config <file>", help: "read plugins, filters and branches from a JSON file" },
    { usage: "--indent", help: "lay out elements that hold no text" },
    INDENT_LOOKAHEAD,
    { usage: "--json", help: "print what filters report as one JSON object a line" },
    ...READ_FLAGS,
  ],
  action: run,
};

async function run([file]: [string], flags: RunFlags): Promise<void> {
  const registry = new Registry();
  for (const specifier of flags.plugin ?? []) await registry.load(specifier, ".");
  const config: Config = flags.config
    ? await readConfig(flags.config, registry)
    : { filters: [], branches: new Map() };
  const filters = [...config.filters, ...(flags.filter ?? []).map((spec) => planFilter(spec, registry))];
  const output = outputPath(file, { ...flags, output: flags.output ?? config.output });

  const outputs = new Outputs(file, flags);
  let input: Input;
  let hasFailed = false;
  const report = (filter: string, { ok = true, message, data }: PluginReport): void => {
    hasFailed ||= !ok;
    if (!ok) raiseExitCode(EXIT.no);
    const line = flags.json
      ? JSON.stringify({ path: file, filter, ok, message, data })
      : `${nameOf(file)}: ${filter}: ${message}`;
    if (output === "-" || outputs.usesStdout || !(ok || flags.json)) printNotice(line);
    else printResult(printable(line));
  };
  const pipeline = buildBranch(
    { filters, output, indent: flags.indent ?? config.indent },
    {
      branches: config.branches,
      serializerOptions: { indentLookahead: flags.indentLookahead },
      print: (path, createPrinter) =>
        outputs.print(path, createPrinter, path === output ? compresses(input, flags) : undefined),
      report,
      hasFailed: () => hasFailed,
    },
  );
  input = await openWithProgress(file);
  const isVerifying = filters[0]?.plugin.name === "verify";
  await readXml(input, pipeline, { ...flags, isVerifying }).finally(() => outputs.settled());
  if (!hasFailed) outputs.commit();
}
