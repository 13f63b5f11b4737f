import {
  type Attribute,
  expandedName,
  flatten,
  type Item,
  itemKind,
  type Location,
  type NamespaceBinding,
  NamespaceMap,
  type NodeName,
  type PipelineConfiguration,
  ProxyReceiver,
  type Receiver,
  type SingleItem,
  type StartTag,
  type XmlChild,
  XmlError,
  type XmlNode,
} from "@x/receiver-core";
import type { NamePool } from "./name-pool.ts";

/** One set of bindings, as it came and as it goes on. */
type Scope = readonly [given: NamespaceMap, converted: NamespaceMap];

const OUTERMOST: Scope = [NamespaceMap.EMPTY, NamespaceMap.EMPTY];

/** Changes the codes of names and namespaces from one pool's to another's, and nothing else. */
export class NamePoolConverter extends ProxyReceiver {
  readonly #oldPool: NamePool;
  readonly #newPool: NamePool;
  #scopes: Scope[] = [];

  constructor(next: Receiver, oldPool: NamePool, newPool: NamePool) {
    super(next);
    this.#oldPool = oldPool;
    this.#newPool = newPool;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration({ ...configuration, namePool: this.#newPool });
  }

  override open(): void {
    this.#scopes = [];
    super.open();
  }

  override startElement(tag: StartTag): void {
    const scope = this.#scope(tag.namespaces, this.#scopes.at(-1) ?? OUTERMOST);
    this.#scopes.push(scope);
    this.next.startElement({ ...tag, ...this.#names(tag), namespaces: scope[1] });
  }

  override endElement(): void {
    this.#scopes.pop();
    this.next.endElement();
  }

  override append(item: Item, location?: Location, properties?: number): void {
    const members = Array.from(flatten(item), (member) => this.#item(member));
    this.next.append(Array.isArray(item) ? members : members[0], location, properties);
  }

  /** Copies a tree from the top down, on a stack of its own. */
  #item(item: SingleItem): SingleItem {
    const unfinished: { children: XmlChild[]; scope: Scope }[] = [];
    const copy = <Node extends XmlNode>(node: Node, outer: Scope): Node => {
      if (node.kind === "attribute") return { ...node, name: this.#name(node.name) };
      if (node.kind !== "element" && node.kind !== "document") return node;
      const children = [...node.children];
      const scope = node.kind === "element" ? this.#scope(node.namespaces, outer) : outer;
      unfinished.push({ children, scope });
      return {
        ...node,
        children,
        ...(node.kind === "element" && { ...this.#names(node), namespaces: scope[1] }),
      };
    };
    const result = itemKind(item) === "atomic" ? item : copy(item as XmlNode, OUTERMOST);
    for (let next = unfinished.pop(); next !== undefined; next = unfinished.pop()) {
      for (const [i, child] of next.children.entries()) next.children[i] = copy(child, next.scope);
    }
    return result;
  }

  #names({ name, attributes }: Pick<StartTag, "name" | "attributes">): {
    name: NodeName;
    attributes: Attribute[];
  } {
    return {
      name: this.#name(name),
      attributes: attributes.map((attribute) => ({ ...attribute, name: this.#name(attribute.name) })),
    };
  }

  #scope(given: NamespaceMap, outer: Scope): Scope {
    if (given === outer[0]) return outer;
    return [
      given,
      outer[1].declare(given.declarationsSince(outer[0]).map((binding) => this.#binding(binding))),
    ];
  }

  /** A name without a code, as a filter may have made, is simply given one. */
  #name(name: NodeName): NodeName {
    const old = name.code === undefined ? name : this.#oldPool.getName(name.code);
    if (old.localName !== name.localName || old.uri !== name.uri || old.prefix !== name.prefix) {
      throw wrongPool(expandedName(name), expandedName(old));
    }
    return this.#newPool.codeName(name);
  }

  #binding(binding: NamespaceBinding): NamespaceBinding {
    const old = binding.code === undefined ? binding : this.#oldPool.getBinding(binding.code);
    if (old.prefix !== binding.prefix || old.uri !== binding.uri) throw wrongPool(binding.uri, old.uri);
    return this.#newPool.codeBinding(binding);
  }
}

function wrongPool(given: string, meant: string): XmlError {
  const message = `the code of ${given} stands for ${meant} in the old pool; pass the pool that the source used`;
  return new XmlError("XML_WRONG_POOL", message);
}
