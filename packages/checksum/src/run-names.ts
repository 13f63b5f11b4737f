import { type NodeName, qualifiedName } from "@x/receiver-core";
import { Prepared } from "./terms.ts";

/** Further or longer names come as events, so that memory stays bounded. */
const MAX_NAMES = 2048;
const MAX_LENGTH = 512;

const encoder = new TextEncoder();

export const AS_ELEMENT = 1;
export const AS_ATTRIBUTE = 2;

export interface RunName {
  readonly name: NodeName;
  readonly localName: Prepared;
  readonly uri: Prepared;
}

/** Takes one more byte into the hash of a name, which starts as its role. */
export function hashWith(hash: number, byte: number): number {
  return (Math.imul(hash, 31) + byte) & 0x3fffffff;
}

/**
 * What the names in runs mean, by the hash of their bytes. A name whose hash is taken, by other bytes or by the same in
 * another namespace, is kept out of runs. So the hash alone tells a name that is in one.
 */
export class RunNames {
  readonly #byHash = new Map<number, RunName>();
  readonly element: (name: NodeName) => boolean = (name) => !this.#admit(name, AS_ELEMENT);
  readonly attribute: (name: NodeName) => boolean = (name) => !this.#admit(name, AS_ATTRIBUTE);

  get(hash: number): RunName {
    return this.#byHash.get(hash) as RunName;
  }

  #admit(name: NodeName, role: number): boolean {
    const { prefix, localName, uri } = name;
    if (prefix.length + localName.length + uri.length > MAX_LENGTH) return false;
    const hash = encoder.encode(qualifiedName(name)).reduce(hashWith, role);
    const known = this.#byHash.get(hash)?.name;
    if (known !== undefined) return known.localName === localName && known.uri === uri;
    if (this.#byHash.size >= MAX_NAMES) return false;
    this.#byHash.set(hash, { name, localName: new Prepared(localName), uri: new Prepared(uri) });
    return true;
  }
}
