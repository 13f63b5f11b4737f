import {
  type Attribute,
  preservesSpace,
  ReceiverOption,
  type StartTag,
  XML_NAMESPACE,
} from "@x/receiver-core";

const { CHECKED, PRESERVE_SPACE } = ReceiverOption;

/** What the open elements around a match hand down to it. */
export class Ancestry {
  readonly #inheritsAttributes: boolean;
  /** For each ancestor, whether `xml:space="preserve"` holds inside it. */
  readonly #preserves: boolean[] = [];
  /** The nearest `xml:` attribute of each local name. */
  readonly #nearest = new Map<string, Attribute>();
  /** The changes to that, each with the depth of the ancestor that made it. */
  readonly #changes: { depth: number; localName: string; hidden: Attribute | undefined }[] = [];

  constructor(inheritsAttributes: boolean) {
    this.#inheritsAttributes = inheritsAttributes;
  }

  /** Whether `xml:space="preserve"` holds here. */
  get preserves(): boolean {
    return this.#preserves.at(-1) ?? false;
  }

  /** Leaves all open elements. */
  reset(): void {
    while (this.#preserves.length > 0) this.leave();
  }

  enter(tag: StartTag): void {
    const depth = this.#preserves.push(preservesSpace(tag, this.#preserves.at(-1) ?? false));
    if (!this.#inheritsAttributes) return;
    for (const attribute of tag.attributes.filter(isXmlAttribute)) {
      const { localName } = attribute.name;
      this.#changes.push({ depth, localName, hidden: this.#nearest.get(localName) });
      this.#nearest.set(localName, attribute);
    }
  }

  leave(): void {
    const changes = this.#changes;
    for (let last = changes.at(-1); last?.depth === this.#preserves.length; last = changes.at(-1)) {
      changes.pop();
      if (last.hidden) this.#nearest.set(last.localName, last.hidden);
      else this.#nearest.delete(last.localName);
    }
    this.#preserves.pop();
  }

  /** The start tag of a match, as it must be without its ancestors. */
  detach(tag: StartTag): StartTag {
    const properties = tag.properties | (this.#preserves.at(-1) ? PRESERVE_SPACE : 0);
    if (this.#nearest.size === 0) return properties === tag.properties ? tag : { ...tag, properties };
    // Canonical XML 1.0, section 2.4.
    const inherited = new Map(this.#nearest);
    for (const { name } of tag.attributes.filter(isXmlAttribute)) inherited.delete(name.localName);
    return {
      ...tag,
      attributes: [...tag.attributes, ...inherited.values()],
      properties: properties & ~CHECKED,
    };
  }
}

function isXmlAttribute({ name }: Attribute): boolean {
  return name.uri === XML_NAMESPACE;
}
