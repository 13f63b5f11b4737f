import { dirname } from "node:path";
import { readPlainText } from "../io/read.ts";
import { Failure } from "../system/failure.ts";
import { inFolder } from "../system/paths.ts";
import { type PlannedFilter, parseJson, planFilter, withOptions } from "./plan.ts";
import type { Registry } from "./registry.ts";
import { unknownName } from "./suggest.ts";
import { validate } from "./validate.ts";

/** Filters and where they end. */
export interface Branch {
  readonly filters: readonly PlannedFilter[];
  readonly output?: string | undefined;
  readonly indent?: boolean | undefined;
}

/** A configuration file. Its side branches have names that no file can, which options of type `output` hold. */
export interface Config extends Branch {
  readonly branches: ReadonlyMap<string, Branch>;
  readonly preserve?: boolean | undefined;
}

const FILTER_SHAPE = { name: "string", options: "object", at: "string", concurrency: "number" };
const BRANCH_SHAPE = { filters: "array", output: "string", indent: "boolean" };

/** Reads a configuration file, and loads the plugins that it names. Its paths start at its own folder. */
export async function readConfig(path: string, registry: Registry): Promise<Config> {
  const json = parseJson(await readPlainText(path), path);
  const place = (file: string): string => (file === "-" ? file : inFolder(dirname(path), file));
  const branches = new Map<string, Branch>();

  const checked = (
    value: unknown,
    shape: Readonly<Record<string, string>>,
    at: string,
  ): Record<string, unknown> => {
    if (kindOf(value) !== "object") throw new Failure(`${path}: ${at} must be an object`);
    for (const [key, field] of Object.entries(value as object)) {
      if (!Object.hasOwn(shape, key))
        throw new Failure(unknownName(`${path}: ${at} has no key`, key, Object.keys(shape)));
      if (kindOf(field) !== shape[key])
        throw new Failure(`${path}: "${key}" in ${at} must be of type ${shape[key]}`);
    }
    return value as Record<string, unknown>;
  };
  const readBranch = ({ filters = [], output, indent }: Record<string, unknown>, at: string): Branch => ({
    filters: (filters as unknown[]).map((filter, i) => readFilter(filter, `${at}filters[${i}]`)),
    output: output === undefined ? undefined : place(output as string),
    indent: indent as boolean | undefined,
  });
  const readFilter = (value: unknown, at: string): PlannedFilter => {
    const filter = typeof value === "string" ? planFilter(value, registry) : readFilterObject(value, at);
    const { plugin, options } = filter;
    const placed = Object.entries(options).map(([key, option]) => [
      key,
      plugin.options[key].type === "output" ? readOutput(option, `${at}.options.${key}`) : option,
    ]);
    if (plugin === validate && typeof options.schema === "string")
      placed.push(["schema", place(options.schema)]);
    return { ...filter, options: Object.fromEntries(placed) };
  };
  const readFilterObject = (value: unknown, at: string): PlannedFilter => {
    const { name, options = {}, ...scope } = checked(value, FILTER_SHAPE, at);
    if (name === undefined) throw new Failure(`${path}: ${at} needs a "name"`);
    if (scope.concurrency !== undefined && scope.at === undefined)
      throw new Failure(`${path}: "concurrency" in ${at} needs an "at"`);
    return { ...withOptions(registry.get(name as string), options as Record<string, unknown>), ...scope };
  };
  const readOutput = (value: unknown, at: string): string => {
    if (typeof value === "string") return place(value);
    branches.set(`\0${at}`, readBranch(checked(value, BRANCH_SHAPE, at), `${at}.`));
    return `\0${at}`;
  };

  const top = checked(json, { ...BRANCH_SHAPE, plugins: "array", preserve: "boolean" }, "the top level");
  for (const specifier of (top.plugins ?? []) as unknown[])
    await registry.load(String(specifier), dirname(path));
  return { ...readBranch(top, ""), branches, preserve: top.preserve as boolean | undefined };
}

function kindOf(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}
