import type { NodeName } from "@x/receiver-core";

const CAPACITY = 4096;
/** Longer names count as several, so that the table is bounded in bytes too. */
const CHARACTERS_PER_ENTRY = 64;

/** Remembers something worked out from each name, such as its bytes. It is bounded, and forgets when full. */
export class NameTable<Value extends object> {
  readonly #compute: (name: NodeName) => Value;
  /** The parser gives one object for each name, so most lookups end here. */
  #byObject = new Map<NodeName, Value>();
  /** The key leaves the URI out, or a long one would be copied for each of its names. */
  #byText = new Map<string, { readonly uri: string; readonly value: Value }>();
  #weight = 0;

  constructor(compute: (name: NodeName) => Value) {
    this.#compute = compute;
  }

  /** The value for a name with this prefix, URI and local name. */
  get(name: NodeName): Value {
    return this.#byObject.get(name) ?? this.#learn(name);
  }

  #learn(name: NodeName): Value {
    const key = `${name.prefix}:${name.localName}`;
    const entry = this.#byText.get(key);
    const known = entry?.uri === name.uri ? entry.value : undefined;
    if (known !== undefined && this.#byObject.size >= CAPACITY) this.#byObject = new Map();
    const value = known ?? this.#compute(name);
    if (known === undefined) this.#weight += Math.ceil((key.length + name.uri.length) / CHARACTERS_PER_ENTRY);
    if (this.#weight > CAPACITY) {
      this.#byObject = new Map();
      this.#byText = new Map();
      this.#weight = 0;
    }
    this.#byObject.set(name, value);
    this.#byText.set(key, { uri: name.uri, value });
    return value;
  }
}
