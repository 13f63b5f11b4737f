import {
  type Attribute,
  expandedName,
  fixNamespaces,
  type NamespaceBinding,
  type NamespaceMap,
  type NodeName,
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
  readonly #attributes = new Map<string, Unresolved<Attribute>>();

  /** @param scope The bindings that it starts with: the `inherited` ones, and those of a whole start tag. */
  constructor(start: TagStart, inherited: NamespaceMap, scope: NamespaceMap) {
    this.#start = start;
    this.#inherited = inherited;
    this.#scope = scope;
  }

  addNamespace(prefix: string, uri: string, properties: number): void {
    const { name } = this.#start;
    const own = this.#scope.get(prefix) === this.#inherited.get(prefix) ? undefined : this.#scope.get(prefix);
    const needsNoDefault = prefix === "" && typeof name !== "string" && name.uri === "";
    const bound = needsNoDefault ? "" : (this.#declared.get(prefix)?.uri ?? own ?? uri);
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
    this.#put(this.#attributes, isWaiting ? name : expandedName(this.#scope.attributeName(name)), attribute);
  }

  finish(): StartTag {
    const declared = [...this.#declared.values()];
    const namespaces = declared.length === 0 ? this.#scope : this.#scope.declare(declared);
    const attributes = new Map<string, Attribute>();
    for (const attribute of this.#attributes.values()) {
      const name = namespaces.attributeName(attribute.name);
      this.#put(attributes, expandedName(name), { ...attribute, name });
    }
    const { type, location, properties } = this.#start;
    const name = namespaces.elementName(this.#start.name);
    const tag = { name, attributes: [...attributes.values()], namespaces, type, location, properties };
    // A binding that was asked for is kept even where it only repeats an inherited one.
    const overridable = this.#inherited.declare(declared.map(({ prefix }) => ({ prefix, uri: "" })));
    return fixNamespaces(tag, overridable);
  }

  #put<Value extends Unresolved<Attribute>>(
    attributes: Map<string, Value>,
    key: string,
    attribute: Value,
  ): void {
    if (attributes.has(key) && this.#rejects(attribute.properties)) {
      const name = typeof attribute.name === "string" ? attribute.name : qualifiedName(attribute.name);
      throw new XmlError("XQDY0025", `the attribute ${name} is given twice on this element`, this.#start);
    }
    attributes.set(key, attribute);
  }

  #rejects(properties: number): boolean {
    return ((properties | this.#start.properties) & ReceiverOption.REJECT_DUPLICATES) !== 0;
  }
}
