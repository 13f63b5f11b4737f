import { XmlError } from "./error.ts";
import { type NodeName, nodeName, XML_NAMESPACE } from "./names.ts";

/** A prefix and its namespace. The default namespace has the prefix `""`; the URI `""` unbinds. */
export interface NamespaceBinding {
  readonly prefix: string;
  readonly uri: string;
  /** A name pool's integer for the pair. */
  readonly code?: number;
}

/** The bindings in scope at one map, shared by all maps that descend from the same outermost one. */
interface Index {
  at: NamespaceMap;
  bindings: Map<string, NamespaceBinding | undefined>;
  /** Entries emptied since the last compaction. Deleting them at once is quadratic in V8. */
  emptied: number;
}

/**
 * The immutable set of namespace bindings in scope on an element. `xml` is always bound and never listed.
 *
 * A map stores only what it adds to its parent. Lookups go through one index that moves from map to map,
 * so they take constant time in document order, however deep and wide the declarations are.
 */
export class NamespaceMap implements Iterable<NamespaceBinding> {
  /** No bindings: where every map starts. */
  static readonly EMPTY: NamespaceMap = new NamespaceMap();

  #parent: NamespaceMap = this;
  #depth = 0;
  #declared: readonly NamespaceBinding[] = [];
  /** What each declared binding hides, once the index has been here. */
  #hidden: (NamespaceBinding | undefined)[] = [];
  #index: Index | undefined;
  #defaultUri = "";

  private constructor() {}

  /** The URI bound to `prefix`. An unbound default namespace is `""`; any other is `undefined`. */
  get(prefix: string): string | undefined {
    if (prefix === "") return this.#defaultUri;
    if (prefix === "xml") return XML_NAMESPACE;
    return this.#bindings()?.get(prefix)?.uri || undefined;
  }

  /** What an element's name, as it is written, means here. A `NodeName` is itself. */
  elementName(name: NodeName | string): NodeName {
    if (typeof name !== "string") return name;
    const uri = this.get(nodeName(name).prefix);
    if (uri !== undefined) return nodeName(name, uri);
    throw new XmlError(
      "XML_UNBOUND_PREFIX",
      `the prefix of "${name}" is not declared; declare it, or give the name its URI`,
    );
  }

  /** The same for an attribute, to which the default namespace does not apply. */
  attributeName(name: NodeName | string): NodeName {
    return typeof name === "string" && !name.includes(":") ? nodeName(name) : this.elementName(name);
  }

  /** This map with `prefix` bound to `uri`; the same map if it already is. */
  bind(prefix: string, uri: string): NamespaceMap {
    return this.declare([{ prefix, uri }]);
  }

  /** This map with the bindings added, the last for a prefix winning; the same map if none is new. */
  declare(bindings: Iterable<NamespaceBinding>): NamespaceMap {
    const latest = new Map<string, NamespaceBinding>();
    for (const binding of bindings) latest.set(binding.prefix, binding);
    const declared = [...latest.values()].filter(({ prefix, uri }) => (this.get(prefix) ?? "") !== uri);
    if (declared.length === 0) return this;
    const child = new NamespaceMap();
    child.#parent = this;
    child.#depth = this.#depth + 1;
    child.#declared = declared;
    child.#defaultUri = latest.get("")?.uri ?? this.#defaultUri;
    child.#index = this.#index ?? { at: this, bindings: new Map(), emptied: 0 };
    return child;
  }

  /** The declarations that turn `outer` into this map, with the URI `""` for each prefix that it lacks. */
  declarationsSince(outer: NamespaceMap): NamespaceBinding[] {
    const changed = new Map<string, NamespaceBinding>();
    const added: NamespaceMap[] = [];
    // A map from another copy of this package has no private fields in common with ours.
    const outerDepth = #depth in outer ? outer.#depth : 0;
    let map: NamespaceMap = this;
    for (; map.#depth > outerDepth; map = map.#parent) added.push(map);
    if (map === outer) {
      for (const layer of added.reverse()) {
        for (const binding of layer.#declared) changed.set(binding.prefix, binding);
      }
    } else {
      for (const { prefix } of outer) changed.set(prefix, { prefix, uri: "" });
      for (const binding of this) changed.set(binding.prefix, binding);
    }
    return [...changed.values()].filter(({ prefix, uri }) => (outer.get(prefix) ?? "") !== uri);
  }

  /** Every binding in scope, outermost first. */
  [Symbol.iterator](): Iterator<NamespaceBinding> {
    return this.declarationsSince(NamespaceMap.EMPTY).values();
  }

  /** The bindings as an object from prefix to URI. */
  toJSON(): Record<string, string> {
    return Object.fromEntries([...this].map(({ prefix, uri }) => [prefix, uri]));
  }

  #bindings(): Index["bindings"] | undefined {
    const index = this.#index;
    if (index !== undefined && index.at !== this) this.#moveHere(index);
    return index?.bindings;
  }

  #moveHere(index: Index): void {
    const toEnter: NamespaceMap[] = [];
    let from = index.at;
    let to: NamespaceMap = this;
    while (from !== to) {
      if (from.#depth >= to.#depth) {
        from.#leave(index);
        from = from.#parent;
      } else {
        toEnter.push(to);
        to = to.#parent;
      }
    }
    for (const map of toEnter.reverse()) {
      map.#hidden = map.#declared.map(({ prefix }) => index.bindings.get(prefix));
      for (const binding of map.#declared) index.bindings.set(binding.prefix, binding);
    }
    index.at = this;
    if (index.emptied > 64 + index.bindings.size / 2) {
      index.bindings = new Map([...index.bindings].filter(([, binding]) => binding !== undefined));
      index.emptied = 0;
    }
  }

  #leave(index: Index): void {
    this.#declared.forEach(({ prefix }, i) => {
      index.bindings.set(prefix, this.#hidden[i]);
      if (this.#hidden[i] === undefined) index.emptied++;
    });
  }
}
