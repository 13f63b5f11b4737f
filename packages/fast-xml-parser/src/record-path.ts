import { copyString, preservesSpace, qualifiedName, type StartTag, XmlError } from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";

/** An open element outside any record. */
export interface Ancestor {
  readonly tag: StartTag;
  readonly preservesSpace: boolean;
  /** What is left of `jPath` below it, by the names as they are written and as `transformTagName` gives them. */
  readonly rests: readonly (string | undefined)[];
}

const MAX_NAMES_SHOWN = 8;

/** An element's name before and after `transformTagName`. */
export function namesOf(
  { name }: StartTag,
  { removeNSPrefix, transformTagName }: X2jOptions,
): [string, string] {
  const written = removeNSPrefix ? name.localName : qualifiedName(name);
  return [written, transformTagName ? transformTagName(written) : written];
}

/** Follows the elements outside records, to find those that `jPath` names. */
export class RecordPath {
  readonly ancestors: Ancestor[] = [];
  readonly #jPath: string | undefined;
  readonly #options: X2jOptions;
  #hasMatched = false;
  /** The shortest end of `jPath` that was looked for, and the names found in its place. */
  #closest: { readonly rest: string; readonly names: Set<string> };

  constructor(jPath: string | undefined, options: X2jOptions) {
    this.#jPath = jPath;
    this.#options = options;
    this.#closest = { rest: jPath ?? "", names: new Set() };
  }

  /** Whether `tag` starts a record. If not, it is an ancestor until {@link leave}. */
  enter(tag: StartTag): boolean {
    if (this.#jPath === undefined) return true;
    const parent = this.ancestors.at(-1);
    const wanted = parent?.rests ?? [this.#jPath, this.#jPath];
    const names = namesOf(tag, this.#options);
    if (names[0] === wanted[0] || names[1] === wanted[1]) {
      this.#hasMatched = true;
      return true;
    }
    const rests = names.map((name, i) =>
      wanted[i]?.startsWith(`${name}.`) ? wanted[i].slice(name.length + 1) : undefined,
    );
    this.ancestors.push({ tag, preservesSpace: preservesSpace(tag, parent?.preservesSpace ?? false), rests });
    if (!this.#hasMatched) {
      this.#reach(wanted[1] ?? wanted[0], names[1]);
      this.#reach(rests[1] ?? rests[0]);
    }
    return false;
  }

  leave(): void {
    this.ancestors.pop();
  }

  /** The warning for a stream in which `jPath` has matched nothing. */
  miss(systemId: string | undefined): XmlError | undefined {
    if (this.#jPath === undefined || this.#hasMatched) return undefined;
    const { rest, names } = this.#closest;
    const place = rest === this.#jPath ? "at the top" : `in "${this.#jPath.slice(0, -rest.length - 1)}"`;
    const found =
      names.size === 0 ? "there are no elements" : `the elements include ${[...names].join(", ")}`;
    return new XmlError(
      "XML_NO_RECORDS",
      `the \`jPath\` "${this.#jPath}" matches nothing; ${place} ${found}`,
      {
        location: { systemId, line: 0, column: 0 },
      },
    );
  }

  #reach(rest: string | undefined, found?: string): void {
    if (rest === undefined || rest.length > this.#closest.rest.length) return;
    if (rest.length < this.#closest.rest.length) this.#closest = { rest, names: new Set() };
    const { names } = this.#closest;
    if (found !== undefined && names.size < MAX_NAMES_SHOWN) names.add(copyString(found));
  }
}
