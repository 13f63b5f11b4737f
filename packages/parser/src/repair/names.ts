import { isNCName, type NameCoder, type NamespaceMap } from "@x/receiver-core";
import type { InputBuffer } from "../input/buffer.ts";
import { shorten } from "../input/bytes.ts";
import type { LazyLocation } from "../input/lines.ts";
import type { Repairs } from "./repairs.ts";

/** A name with "_" for each colon that cannot part a prefix from a local name. */
export function withOneColon(name: string): string {
  const colon = name.indexOf(":");
  const localName = name.slice(colon + 1).replaceAll(":", "_");
  return colon > 0 && isNCName(localName)
    ? `${name.slice(0, colon)}:${localName}`
    : name.replaceAll(":", "_");
}

/** Binds undeclared prefixes, each to a namespace that is its own and nobody else's. */
export class PrefixBinder {
  readonly #repairs: Repairs;
  readonly #buffer: InputBuffer;
  readonly #pool: NameCoder | undefined;

  constructor(repairs: Repairs, buffer: InputBuffer, pool: NameCoder | undefined) {
    this.#repairs = repairs;
    this.#buffer = buffer;
    this.#pool = pool;
  }

  /** `scope`, with whichever of a tag's prefixes it lacks. */
  complete(scope: NamespaceMap, prefixes: readonly string[], location: LazyLocation): NamespaceMap {
    const missing = [...new Set(prefixes)].filter((it) => it !== "xmlns" && scope.get(it) === undefined);
    if (missing.length === 0) return scope;
    const bindings = missing.map((prefix) => ({
      prefix,
      uri: `urn:xmlpipe:undeclared:${encodeURIComponent(prefix)}`,
    }));
    const describe = (): string =>
      bindings
        .map(
          ({ prefix, uri }) =>
            `the prefix ${shorten(prefix)} is not declared, and is bound to ${shorten(uri)}`,
        )
        .slice(0, 3)
        .join("; ");
    const { input } = this.#buffer;
    this.#repairs.change("PREFIX", input, input.pos, describe, () => location);
    return scope.declare(bindings.map((it) => this.#pool?.codeBinding(it) ?? it));
  }
}
