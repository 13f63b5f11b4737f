import {
  definePlugin,
  type Location,
  type Plugin,
  type PluginReport,
  type Receiver,
  XmlError,
} from "@x/receiver-core";
import type { ValidatorOptions } from "@x/xsd";
import { printWarning } from "../report/print.ts";
import { DEFAULT_MAX_ERRORS, type SchemaFlags } from "../schema/flags.ts";

/** By the path of the schema. A plugin is created at once, so its schema is compiled beforehand. */
const prepared = new Map<string, (next: Receiver, options: ValidatorOptions) => Receiver>();

export const validate: Plugin = definePlugin({
  name: "validate",
  summary: "Fail unless what passes is valid under an XML Schema",
  options: {
    schema: { type: "string", help: "its file" },
    defaults: { type: "boolean", default: false, help: "add the values that the schema has defaults for" },
    maxErrors: { type: "number", default: DEFAULT_MAX_ERRORS, help: "stop after this many" },
  },
  create({ schema, defaults, maxErrors }, context) {
    if (!(maxErrors >= 1)) throw new XmlError("XML_BAD_OPTION", "validate:maxErrors must be 1 or more");
    const create = prepared.get(schema) as (next: Receiver, options: ValidatorOptions) => Receiver;
    const report = context.report as (result: PluginReport, place: Location) => void;
    let count = 0;
    const onError: ValidatorOptions["onError"] = (error) => {
      if (++count >= maxErrors) throw error;
      const { code, message, path, location } = error;
      report({ ok: false, message: `${message} [${code}]`, data: { code, node: path } }, location);
    };
    return (next) => create(next, { defaults, onError });
  },
});

/** Compiles the schemas that these filters name, each once, and tells whether there are any. */
export async function prepareValidators(
  filters: readonly { readonly plugin: Plugin; readonly options: Readonly<Record<string, unknown>> }[],
  flags: SchemaFlags,
): Promise<boolean> {
  const { maxKeys, maxValueSize } = flags;
  for (const { plugin, options } of filters) {
    const path = options.schema;
    if (plugin !== validate || typeof path !== "string" || prepared.has(path)) continue;
    const [{ loadSchema }, { SchemaValidator }] = await Promise.all([
      import("../schema/load.ts"),
      import("@x/xsd"),
    ]);
    const schema = await loadSchema([path], flags, printWarning);
    prepared.set(path, (next, own) => new SchemaValidator(next, schema, { ...own, maxKeys, maxValueSize }));
  }
  return prepared.size > 0;
}
