import type { OptionDeclaration } from "@x/receiver-core";
import { Registry } from "../pipeline/registry.ts";
import { printResult } from "../report/print.ts";
import { paint } from "../report/style.ts";

export async function filters(flags: {
  readonly plugin?: readonly string[];
  readonly json?: boolean;
}): Promise<void> {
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
