import checksum from "@x/checksum/plugins/checksum";
import stamp from "@x/checksum/plugins/stamp";
import verify from "@x/checksum/plugins/verify";
import buffer from "@x/event-buffer/plugins/buffer";
import type { Plugin } from "@x/receiver-core";
import select from "@x/select/plugins/select";
import stripComments from "@x/strip/plugins/strip-comments";
import stripIndentation from "@x/strip/plugins/strip-indentation";
import stripWhitespace from "@x/strip/plugins/strip-whitespace";
import tee from "@x/tee/plugins/tee";
import expect from "@x/type-check/plugins/expect";
import valve from "@x/valve/plugins/valve";
import { EDITS } from "../edit/plugins.ts";
import { Failure, messageOf } from "../system/failure.ts";
import { guarded } from "./guard.ts";
import { unknownName } from "./suggest.ts";
import { validate } from "./validate.ts";

/** Users may have plugins from before these had their names, and those go first. */
const YIELDING: readonly Plugin[] = [stripIndentation, validate, ...Object.values(EDITS)];

const BUILT_IN: readonly Plugin[] = [
  stripComments,
  stripWhitespace,
  stripIndentation,
  checksum,
  stamp,
  verify,
  tee,
  valve,
  buffer,
  validate,
  expect,
  select,
  ...Object.values(EDITS),
];

export function isBuiltIn(plugin: Plugin): boolean {
  return BUILT_IN.includes(plugin);
}

/** The filters that a run can name. */
export class Registry {
  readonly #plugins = new Map(BUILT_IN.map((plugin) => [plugin.name, plugin]));
  readonly #loaded = new Set<string>();

  get plugins(): Plugin[] {
    return [...this.#plugins.values()];
  }

  get(name: string): Plugin {
    const plugin = this.#plugins.get(name);
    if (plugin) return plugin;
    throw new Failure(unknownName("there is no filter", name, [...this.#plugins.keys()]));
  }

  /** Loads a file, or a package as an import in `directory` would find it. */
  async load(specifier: string, directory: string): Promise<void> {
    let exported: unknown;
    try {
      const { lendCore, locate } = await import("./locate.ts");
      const url = locate(specifier, directory);
      if (this.#loaded.has(url)) return;
      this.#loaded.add(url);
      lendCore(url);
      exported = (await import(url)).default;
    } catch (error) {
      throw new Failure(`the plugin ${specifier} could not be loaded: ${messageOf(error).split("\n")[0]}`);
    }
    for (const plugin of [exported].flat() as (Plugin | undefined)[]) {
      if (typeof plugin?.name !== "string" || typeof plugin.create !== "function" || !plugin.options) {
        throw new Failure(`${specifier} is not a plugin: its default export must come from definePlugin()`);
      }
      const taken = this.#plugins.get(plugin.name);
      if (taken && !YIELDING.includes(taken))
        throw new Failure(`${specifier}: there is a filter "${plugin.name}" already`);
      this.#plugins.set(plugin.name, guarded(plugin));
    }
  }
}
