import {
  type Attribute,
  expandedName,
  fixNamespaces,
  type NamespaceBinding,
  type NamespaceMap,
  type NodeName,
  nodeName,
  qualifiedName,
  ReceiverOption,
  type StartTag,
  XmlError,
} from "@x/receiver-core";

/** A string is resolved once the tag is whole, so that its prefix may be declared after it. */
type Unresolved<Named> = Omit<Named, "name"> & { readonly name: NodeName | string };

export type TagStart = Unresolved<Omit<StartTag, "attributes" | "namespaces">>;

/** A start tag that is being put together. */
export class OpenTag {
  readonly #start: TagStart;
  readonly #inherited: NamespaceMap;
  readonly #scope: NamespaceMap;
  readonly #declared = new Map<string, NamespaceBinding>();
  /** In the order of the calls, repeats included: which names are equal is known only at the end. */
  readonly #attributes: Unresolved<Attribute>[] = [];
  readonly #keys = new Set<string>();

  /** @param scope The bindings that it starts with: the `inherited` ones, and those of a whole start tag. */
  constructor(start: TagStart, inherited: NamespaceMap, scope: NamespaceMap) {
    this.#start = start;
    this.#inherited = inherited;
    this.#scope = scope;
  }

  addNamespace(prefix: string, uri: string, properties: number): void {
    const { name } = this.#start;
    const needsNoDefault = prefix === "" && typeof name !== "string" && name.uri === "";
    const bound = needsNoDefault ? "" : (this.#ownUri(prefix) ?? uri);
    if (bound === uri) {
      this.#declared.set(prefix, { prefix, uri });
    } else if (this.#rejects(properties)) {
      const message = `the prefix "${prefix}" is bound to "${bound}" on this element, and cannot also be "${uri}"`;
      throw new XmlError(needsNoDefault ? "XTDE0440" : "XTDE0430", message, this.#start);
    }
  }

  addAttribute(attribute: Unresolved<Attribute>): void {
    const { name } = attribute;
    const isWaiting = typeof name === "string" && name.includes(":");
    const key = isWaiting ? name : expandedName(this.#scope.attributeName(name));
    if (this.#keys.has(key)) this.#checkRepeat(attribute);
    this.#keys.add(key);
    this.#attributes.push(attribute);
  }

  finish(): StartTag {
    const declared = [...this.#declared.values()];
    const namespaces = declared.length === 0 ? this.#scope : this.#scope.declare(declared);
    const attributes = new Map<string, Attribute>();
    const meanings = this.#meanings(namespaces);
    for (const attribute of this.#attributes) {
      const name = meanings.attributeName(attribute.name);
      const key = expandedName(name);
      if (attributes.has(key)) this.#checkRepeat(attribute);
      attributes.set(key, { ...attribute, name });
    }
    const { type, location, properties } = this.#start;
    const name = meanings.elementName(this.#start.name);
    const tag = { name, attributes: [...attributes.values()], namespaces, type, location, properties };
    // A binding that was asked for is kept even where it only repeats an inherited one.
    const overridable = this.#inherited.declare(declared.map(({ prefix }) => ({ prefix, uri: "" })));
    return fixNamespaces(tag, overridable);
  }

  /** What this element itself declares `prefix` to be, if anything. */
  #ownUri(prefix: string): string | undefined {
    const given = this.#scope.get(prefix);
    return this.#declared.get(prefix)?.uri ?? (given === this.#inherited.get(prefix) ? undefined : given);
  }

  /** The bindings that strings are read by: as on the finished tag, a free prefix goes to the first name with it. */
  #meanings(namespaces: NamespaceMap): NamespaceMap {
    const claimed = new Map<string, NamespaceBinding>();
    let hasPrefixedString = false;
    for (const { name } of [this.#start, ...this.#attributes]) {
      const isString = typeof name === "string";
      const { prefix } = isString ? nodeName(name) : name;
      if (prefix === "" || prefix === "xml") continue;
      hasPrefixedString ||= isString;
      const uri = isString ? namespaces.get(prefix) : name.uri;
      if (uri && !claimed.has(prefix) && !this.#ownUri(prefix)) claimed.set(prefix, { prefix, uri });
    }
    return hasPrefixedString ? namespaces.declare(claimed.values()) : namespaces;
  }

  #checkRepeat({ name, properties }: Unresolved<Attribute>): void {
    if (!this.#rejects(properties)) return;
    const written = typeof name === "string" ? name : qualifiedName(name);
    throw new XmlError("XQDY0025", `the attribute ${written} is given twice on this element`, this.#start);
  }

  #rejects(properties: number): boolean {
    return ((properties | this.#start.properties) & ReceiverOption.REJECT_DUPLICATES) !== 0;
  }
}
