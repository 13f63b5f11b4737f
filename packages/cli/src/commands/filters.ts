import type { OptionDeclaration } from "@x/receiver-core";
import type { Command } from "../command-line/command.ts";
import { repeated } from "../command-line/values.ts";
import { Registry } from "../pipeline/registry.ts";
import { printResult } from "../report/print.ts";
import { paint } from "../report/style.ts";

interface FiltersFlags {
  readonly plugin?: readonly string[];
  readonly json?: boolean;
}

export const command: Command = {
  name: "filters",
  group: "Change",
  summary: "List the filters and their options",
  example: "--plugin ./redact.js",
  arguments: [],
  flags: [
    {
      usage: "--plugin <module>",
      help: "also list the filters of a file or package (repeatable)",
      parse: repeated,
    },
    { usage: "--json", help: "print one JSON object a line" },
  ],
  action: filters,
};

async function filters(_: [], flags: FiltersFlags): Promise<void> {
  const registry = new Registry();
  for (const specifier of flags.plugin ?? []) await registry.load(specifier, ".");
  for (const { name, summary, options } of registry.plugins) {
    if (flags.json) {
      printResult(JSON.stringify({ name, summary, options }));
      continue;
    }
    printResult(`${paint("bold", name, "stdout")}  ${summary}`);
    for (const [key, option] of Object.entries(options)) {
      printResult(`    ${`${key}=${placeholder(option)}`.padEnd(36)} ${option.help}${defaultNote(option)}`);
    }
  }
}

function placeholder(option: OptionDeclaration): string {
  if (option.type === "string") return option.choices?.join("|") ?? "TEXT";
  return { number: "N", boolean: "true|false", output: "FILE" }[option.type];
}

function defaultNote(option: OptionDeclaration): string {
  if (option.default !== undefined) return ` (default: ${option.default})`;
  return option.optional ? "" : " (required)";
}
