import { XmlError } from "./error.ts";
import type { Stage } from "./pipe.ts";
import type { Receiver } from "./receiver.ts";

/** One option of a plugin. Without a `default` it is required, unless it is `optional`. */
export type OptionDeclaration = {
  /** One line for `xmlpipe filters`. */
  readonly help: string;
  readonly optional?: boolean;
} & (
  | { readonly type: "string"; readonly default?: string; readonly choices?: readonly string[] }
  | { readonly type: "number"; readonly default?: number }
  | { readonly type: "boolean"; readonly default?: boolean }
  // The name of a side output, for `context.openOutput`. In a configuration file it can be a branch.
  | { readonly type: "output"; readonly default?: string }
);

/** A plugin's options by name. */
export type OptionDeclarations = Readonly<Record<string, OptionDeclaration>>;

/** The values that `create` gets for the declared options. */
export type OptionValues<Declared extends OptionDeclarations> = {
  readonly [Name in keyof Declared]:
    | (Declared[Name] extends { choices: readonly (infer Choice)[] }
        ? Choice
        : { string: string; number: number; boolean: boolean; output: string }[Declared[Name]["type"]])
    | (Declared[Name] extends { optional: true } ? undefined : never);
};

/** A result that a plugin hands to whoever runs it. */
export interface PluginReport {
  /** One line for people. */
  readonly message: string;
  /** `false` fails the job, and no output is kept. */
  readonly ok?: boolean;
  /** The same result for programs; it must survive `JSON.stringify`. */
  readonly data?: Readonly<Record<string, unknown>>;
}

/** What the host of a pipeline offers a plugin. */
export interface PluginContext {
  /** A destination for a side output. The filter opens it, and closes or aborts it, like `next`. */
  openOutput(name: string): Receiver;
  report(result: PluginReport): void;
  /** Whether any filter of the job has reported a failure. */
  hasFailed?(): boolean;
}

/** A filter with a name and options, which `xmlpipe run` can load. */
export interface Plugin<Options = Readonly<Record<string, unknown>>> {
  /** What `-f` calls it. */
  readonly name: string;
  /** One line for `xmlpipe filters`. */
  readonly summary: string;
  readonly options: OptionDeclarations;
  /** Called once for each place that the filter has in a pipeline. Options left out take their defaults. */
  create(options: Partial<Options>, context: PluginContext): Stage;
}

/** What {@link definePlugin} takes. */
export interface PluginDefinition<Declared extends OptionDeclarations> {
  readonly name: string;
  readonly summary: string;
  readonly options?: Declared;
  create(options: OptionValues<Declared>, context: PluginContext): Stage;
}

const VALUE_TYPES: Readonly<Record<string, string>> = {
  string: "string",
  number: "number",
  boolean: "boolean",
  output: "string",
};

/** Makes a plugin, to be a module's default export. Its `create` gets checked options with their defaults. */
export function definePlugin<const Declared extends OptionDeclarations = Record<never, never>>(
  definition: PluginDefinition<Declared>,
): Plugin<OptionValues<Declared>> {
  const { name, summary } = definition;
  const options: OptionDeclarations = definition.options ?? {};
  const refuse = (problem: string): never => {
    throw new XmlError("XML_BAD_PLUGIN", `the plugin ${JSON.stringify(name)} ${problem}`);
  };
  if (typeof name !== "string" || !/^[^\s:,=]+$/.test(name)) {
    refuse('needs a name without spaces, ":", "," or "="');
  }
  if (typeof definition.create !== "function") refuse("needs a create(options, context) function");
  for (const [key, { type }] of Object.entries(options)) {
    if (!Object.hasOwn(VALUE_TYPES, type)) {
      refuse(`gives its option "${key}" the type "${type}"; use ${Object.keys(VALUE_TYPES).join(", ")}`);
    }
  }
  return {
    name,
    summary,
    options,
    create: (given, context) =>
      definition.create(resolveOptions(name, options, given) as OptionValues<Declared>, context),
  };
}

function resolveOptions(
  filter: string,
  declared: OptionDeclarations,
  given: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const refuse = (problem: string): never => {
    throw new XmlError("XML_BAD_OPTION", `the filter ${filter} ${problem}`);
  };
  for (const key of Object.keys(given)) if (!Object.hasOwn(declared, key)) refuse(`has no option "${key}"`);
  const entries = Object.entries(declared).map(([key, option]) => {
    const value = (Object.hasOwn(given, key) ? given[key] : undefined) ?? option.default;
    if (value === undefined) {
      if (!option.optional) refuse(`needs the option "${key}": ${option.help}`);
    } else if (typeof value !== VALUE_TYPES[option.type]) {
      refuse(`needs a ${VALUE_TYPES[option.type]} for "${key}", not ${JSON.stringify(value)}`);
    } else if (option.type === "string" && option.choices?.includes(value as string) === false) {
      refuse(`needs one of ${option.choices.join(", ")} for "${key}", not "${value}"`);
    }
    return [key, value];
  });
  return Object.fromEntries(entries);
}
