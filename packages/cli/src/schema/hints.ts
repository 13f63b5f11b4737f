import { dirname } from "node:path";
import { Sink, type StartTag } from "@x/receiver-core";
import { type Schema, schemaLocationsOf } from "@x/xsd";
import { type Input, lookAhead } from "../io/input.ts";
import { type OnWarning, readXml } from "../io/read.ts";
import { Failure } from "../system/failure.ts";
import type { SchemaFlags } from "./flags.ts";
import { loadSchema } from "./load.ts";

const MAX_KEPT = 16;

class RootReader extends Sink {
  override startElement(tag: StartTag): void {
    throw schemaLocationsOf(tag);
  }
}

/** Finds the schema that each document's root names. Documents of one folder that name the same share it. */
export class HintedSchemas {
  readonly #paths: readonly string[];
  readonly #flags: SchemaFlags;
  readonly #kept = new Map<string, Schema>();

  /** @param paths The files that are part of every schema. */
  constructor(paths: readonly string[], flags: SchemaFlags) {
    this.#paths = paths;
    this.#flags = flags;
  }

  async find(given: Input, onWarning: OnWarning): Promise<[Schema, Input]> {
    let locations: string[] = [];
    const input = await lookAhead(given, async (start) => {
      try {
        await readXml(start, new RootReader(), this.#flags, () => {});
      } catch (thrown) {
        if (!Array.isArray(thrown)) throw thrown;
        locations = thrown;
      }
    });
    try {
      return [await this.#schemaFor(input, locations, onWarning), input];
    } catch (error) {
      await input.chunks[Symbol.asyncIterator]().return?.();
      throw error;
    }
  }

  async #schemaFor({ name, path }: Input, locations: string[], onWarning: OnWarning): Promise<Schema> {
    if (locations.length + this.#paths.length === 0)
      throw new Failure(`${name}: its root names no schema; give one with --schema`);
    const key = JSON.stringify([dirname(path), locations]);
    const schema =
      this.#kept.get(key) ??
      (await loadSchema(this.#paths, this.#flags, onWarning, { document: path, locations }));
    if (this.#kept.size === MAX_KEPT && !this.#kept.has(key)) this.#kept.clear();
    this.#kept.set(key, schema);
    return schema;
  }
}
