import { copyString, type NameCoder, type NamespaceBinding, type NodeName, XmlError } from "@x/receiver-core";

/** A name with its integers. */
export type CodedName = Required<NodeName>;

/** A namespace binding with its integer. */
export type CodedBinding = Required<NamespaceBinding>;

/** The limit of a {@link NamePool}. */
export interface NamePoolOptions {
  /** How many fingerprints, name codes and binding codes it may give out, of each. 1 Mi by default. */
  readonly maxNames?: number | undefined;
}

/** A pool as plain data, for `postMessage`. Each entry's index is its integer. */
export interface NamePoolData {
  readonly maxNames: number;
  readonly fingerprints: readonly (readonly [uri: string, localName: string])[];
  readonly names: readonly (readonly [prefix: string, fingerprint: number])[];
  readonly bindings: readonly (readonly [prefix: string, uri: string])[];
}

/** The core's `withName` and `withAttribute` find a name's pool under this key, to code the names that they make. */
const POOL = /* @__PURE__ */ Symbol.for("xmlpipe.namePool");

/** Numbers pairs of keys from 0, in the order that they come. */
class Table<Second extends string | number, Value> {
  readonly values: Value[] = [];
  readonly #numbers = new Map<string, Map<Second, number>>();
  readonly #what: string;
  readonly #limit: number;

  constructor(what: string, limit: number) {
    this.#what = what;
    this.#limit = limit;
  }

  find(first: string, second: Second): number | undefined {
    return this.#numbers.get(first)?.get(second);
  }

  intern(
    first: string,
    second: Second,
    create: (first: string, second: Second, code: number) => Value,
  ): Value {
    const known = this.find(first, second);
    if (known !== undefined) return this.values[known];
    const code = this.values.length;
    if (code >= this.#limit) {
      throw new XmlError(
        "XML_POOL_LIMIT",
        `the name pool is full at ${code} ${this.#what}s; raise \`maxNames\``,
      );
    }
    const keptFirst = copyString(first);
    const keptSecond = (typeof second === "string" ? copyString(second) : second) as Second;
    this.#numbers.set(keptFirst, (this.#numbers.get(first) ?? new Map()).set(keptSecond, code));
    this.values.push(Object.freeze(create(keptFirst, keptSecond, code)));
    return this.values[code];
  }

  get(code: number): Value {
    const value = this.values[code];
    if (value !== undefined) return value;
    throw new XmlError("XML_WRONG_POOL", `this pool has no ${this.#what} ${code}; is it from another pool?`);
  }
}

/** Gives names and namespace bindings small integers, both ways, so that filters can switch on them. */
export class NamePool implements NameCoder {
  readonly #maxNames: number;
  readonly #fingerprints: Table<string, NodeName & { readonly fingerprint: number }>;
  readonly #names: Table<number, CodedName>;
  readonly #bindings: Table<string, CodedBinding>;

  constructor(options: NamePoolOptions = {}) {
    this.#maxNames = options.maxNames ?? 1024 * 1024;
    if (!(this.#maxNames > 0)) throw new XmlError("XML_BAD_OPTION", "`maxNames` must be a positive number");
    this.#fingerprints = new Table("fingerprint", this.#maxNames);
    this.#names = new Table("name code", this.#maxNames);
    this.#bindings = new Table("binding code", this.#maxNames);
  }

  /** A pool with the same integers as the one that `data` was exported from. */
  static restore(data: NamePoolData): NamePool {
    const pool = new NamePool(data);
    for (const [uri, localName] of data.fingerprints) pool.allocateFingerprint(uri, localName);
    for (const [prefix, fingerprint] of data.names)
      pool.codeName({ ...pool.getUnprefixedName(fingerprint), prefix });
    for (const [prefix, uri] of data.bindings) pool.codeBinding({ prefix, uri });
    return pool;
  }

  /** The pool as plain data. */
  export(): NamePoolData {
    return {
      maxNames: this.#maxNames,
      fingerprints: this.#fingerprints.values.map(({ uri, localName }) => [uri, localName]),
      names: this.#names.values.map(({ prefix, fingerprint }) => [prefix, fingerprint]),
      bindings: this.#bindings.values.map(({ prefix, uri }) => [prefix, uri]),
    };
  }

  /** The integer for a URI and local name, new if need be. */
  allocateFingerprint(uri: string, localName: string): number {
    return this.#fingerprints.intern(uri, localName, unprefixedName).fingerprint;
  }

  /** The integer for a URI and local name, if it has one. */
  getFingerprint(uri: string, localName: string): number | undefined {
    return this.#fingerprints.find(uri, localName);
  }

  /** The URI and local name of a fingerprint. */
  getUnprefixedName(fingerprint: number): NodeName {
    return this.#fingerprints.get(fingerprint);
  }

  /** This pool's own object for a name, which carries its `fingerprint` and `code`. */
  codeName(name: NodeName): CodedName {
    return this.#names.intern(
      name.prefix,
      this.allocateFingerprint(name.uri, name.localName),
      (prefix, fingerprint, code) =>
        Object.defineProperty({ ...this.#fingerprints.get(fingerprint), prefix, code }, POOL, {
          value: this,
        }),
    );
  }

  /** The name of a name code. */
  getName(code: number): CodedName {
    return this.#names.get(code);
  }

  /** This pool's own object for a binding, which carries its `code`. */
  codeBinding(binding: NamespaceBinding): CodedBinding {
    return this.#bindings.intern(binding.prefix, binding.uri, (prefix, uri, code) => ({ prefix, uri, code }));
  }

  /** The binding of a binding code. */
  getBinding(code: number): CodedBinding {
    return this.#bindings.get(code);
  }
}

function unprefixedName(
  uri: string,
  localName: string,
  fingerprint: number,
): NodeName & { fingerprint: number } {
  return { prefix: "", uri, localName, fingerprint };
}
