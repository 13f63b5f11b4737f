import type { OptionDeclaration, Plugin } from "@x/receiver-core";
import { Failure, messageOf } from "../system/failure.ts";
import type { Registry } from "./registry.ts";
import { splitOptions, type WrittenOption } from "./split-options.ts";
import { unknownName } from "./suggest.ts";

/** A filter with its options checked. */
export interface PlannedFilter {
  readonly plugin: Plugin;
  readonly options: Readonly<Record<string, unknown>>;
  /** The path on whose matches it runs, if not on the whole stream. */
  readonly at?: string | undefined;
  readonly concurrency?: number | undefined;
}

/** A filter as `-f` writes it: `name`, `name:key=value,key=value` or `name:{json}`. */
export function planFilter(spec: string, registry: Registry): PlannedFilter {
  const [, name, rest = ""] = /^([^:]*)(?::(.*))?$/s.exec(spec) as string[];
  const plugin = registry.get(name);
  if (rest.trimStart().startsWith("{")) return withOptions(plugin, parseJson(rest, `the options of ${name}`));
  const written = splitOptions(rest);
  refuseSwallowed(plugin, written);
  const entries = written.map(({ key, text }): [string, unknown] => [
    key,
    fromText(text, declarationOf(plugin, key.trim()), `${name}:${key}`),
  ]);
  const twice = entries.find(([key], i) => entries.findIndex(([other]) => other === key) < i);
  if (twice) throw new Failure(`the option "${twice[0]}" of ${name} is given twice`);
  return withOptions(plugin, Object.fromEntries(entries.map(([key, value]) => [key.trim(), value])));
}

export function withOptions(plugin: Plugin, options: Readonly<Record<string, unknown>>): PlannedFilter {
  for (const [key, value] of Object.entries(options)) {
    const option = declarationOf(plugin, key);
    if (option.type === "string" && typeof value === "string" && option.choices?.includes(value) === false) {
      throw new Failure(unknownName(`${plugin.name}:${key} cannot be`, value, option.choices));
    }
    if (option.type === "output" && value === "") throw new Failure(`${plugin.name}:${key} needs a file`);
  }
  return { plugin, options };
}

export function parseJson(text: string, what: string): Record<string, unknown> {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Failure(`${what}: bad JSON: ${messageOf(error)}`);
  }
}

function declarationOf(plugin: Plugin, key: string): OptionDeclaration {
  if (Object.hasOwn(plugin.options, key)) return plugin.options[key];
  throw new Failure(unknownName(`the filter ${plugin.name} has no option`, key, Object.keys(plugin.options)));
}

/** A bracket that was meant as text, as in a pattern, takes the options after it into its value. */
function refuseSwallowed({ name, options }: Plugin, written: readonly WrittenOption[]): void {
  const isMissed = (key: string): boolean =>
    !options[key].optional &&
    options[key].default === undefined &&
    !written.some((it) => it.key.trim() === key);
  for (const { key, enclosed, isUnclosed } of written) {
    const swallowed = enclosed.find(
      ({ word }) => Object.hasOwn(options, word) && (isUnclosed || isMissed(word)),
    );
    if (swallowed === undefined) continue;
    throw new Failure(
      `the unbalanced "${swallowed.bracket}" in ${name}:${key} makes "${swallowed.word}" part of its value; ` +
        `write the options as JSON: ${name}:{"${key}":"...","${swallowed.word}":...}`,
    );
  }
}

function fromText(text: string | undefined, { type }: OptionDeclaration, what: string): unknown {
  if (type === "boolean") {
    if (text === undefined || text === "true" || text === "false") return text !== "false";
    throw new Failure(unknownName(`${what} cannot be`, text, ["true", "false"]));
  }
  if (text === undefined) throw new Failure(`${what} needs a value: write ${what}=VALUE`);
  if (type !== "number") return text;
  if (text.trim() === "" || Number.isNaN(Number(text)))
    throw new Failure(`${what} must be a number, not "${text}"`);
  return Number(text);
}
