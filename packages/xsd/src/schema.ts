import { XmlError } from "@x/receiver-core";
import { componentsOf } from "./compile/components-of.ts";
import type { Components } from "./components.ts";
import { limitOf } from "./limits.ts";
import { Budget } from "./read/budget.ts";
import { Loader, type LoadOptions } from "./read/loader.ts";

/** How {@link compileSchema} reads a schema. */
export interface CompileOptions extends LoadOptions {
  /** Told of each include or import that cannot be read, if the schema is whole without it. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
  /** The most parts that the schema may have, with its groups and derivations written out. The default is 1,000,000. */
  readonly maxSchemaSize?: number | undefined;
}

/** A compiled schema. Any number of validators can share it, also at the same time. */
export interface Schema {
  /** The target namespaces of its files, where none is `""`. */
  readonly namespaces: readonly string[];
}

const compiled = /* @__PURE__ */ new WeakMap<Schema, Components>();

/** Reads the files at `urls` and all that they include and import, as one schema. A bad one rejects with an `XmlError`. */
export async function compileSchema(
  urls: readonly (URL | string)[],
  options: CompileOptions,
): Promise<Schema> {
  if (!Array.isArray(urls) || typeof options?.load !== "function")
    throw new XmlError("XML_BAD_CALL", "compileSchema takes an array of URLs, and `load` to read them with");
  const budget = new Budget(limitOf(options, "maxSchemaSize"));
  const loader = new Loader(options, budget);
  await loader.loadAll(urls.map(absolute));
  const components = componentsOf(loader, budget);
  for (const { node, problem } of loader.gaps) options.onWarning?.(node.error("schema_reference.4", problem));
  const schema = { namespaces: [...new Set(loader.documents.map((document) => document.targetNamespace))] };
  compiled.set(schema, components);
  return schema;
}

function absolute(url: URL | string): URL {
  if (URL.canParse(url)) return new URL(url);
  throw new XmlError(
    "XML_BAD_CALL",
    `"${url}" is no absolute URL; make one with pathToFileURL, or new URL(name, base)`,
  );
}

export function componentsIn(schema: Schema): Components {
  const components = compiled.get(schema);
  if (components) return components;
  throw new XmlError("XML_BAD_CALL", "this takes a schema from compileSchema, which must be awaited");
}
