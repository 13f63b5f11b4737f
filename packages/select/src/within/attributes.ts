import {
  type Attribute,
  asText,
  attribute,
  expandedName,
  fixNamespaces,
  flatten,
  type Item,
  itemKind,
  qualifiedName,
  ReceiverOption,
  SequenceReceiver,
  type StartTag,
  stringValue,
  type XmlAttribute,
  XmlError,
} from "@x/receiver-core";

/** Gathers what takes an attribute's place: any number of attributes, or text as its new value. */
export class AttributeResult extends SequenceReceiver {
  readonly old: Attribute;
  /** Whether `old` only stands for one that the element lacks. */
  readonly isMissing: boolean;
  readonly #attributes: Attribute[] = [];
  #text: string | undefined;

  constructor(old: Attribute, isMissing: boolean) {
    super();
    this.isMissing = isMissing;
    this.old = old;
  }

  get attributes(): readonly Attribute[] {
    return this.#text === undefined
      ? this.#attributes
      : [this.#like({ ...this.old, kind: "attribute", value: this.#text }), ...this.#attributes];
  }

  override append(item: Item): void {
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      if (kind === "attribute") this.#attributes.push(this.#like(member as XmlAttribute));
      else if (kind === "atomic" || kind === "text") this.characters(stringValue(member));
      else this.#refuse(`a ${kind}`);
    }
  }

  characters(text: string): void {
    this.#text = (this.#text ?? "") + asText(text);
  }

  startElement(): void {
    this.#refuse("an element");
  }

  endElement(): void {}

  comment(): void {
    this.#refuse("a comment");
  }

  processingInstruction(): void {
    this.#refuse("a processing instruction");
  }

  /** What is unchanged stays the very attribute that it was, with its properties and its references. */
  #like({ name, value, type }: XmlAttribute): Attribute {
    const { old } = this;
    if (value !== old.value)
      return attribute(name, value, type === old.type || type === undefined ? {} : { type });
    return name === old.name ? old : { ...old, name, properties: old.properties & ~ReceiverOption.CHECKED };
  }

  #refuse(what: string): never {
    const message = `${what} cannot take the place of the attribute ${qualifiedName(this.old.name)}; send attributes or text`;
    throw new XmlError("XTDE0410", message);
  }
}

/** `tag` with the results in their attributes' places. */
export function withResults(tag: StartTag, results: readonly AttributeResult[]): StartTag {
  const byOld = new Map(results.map((result) => [result.old, result.attributes]));
  const created = results.filter(({ isMissing }) => isMissing).flatMap((result) => result.attributes);
  const attributes = [...tag.attributes.flatMap((old) => byOld.get(old) ?? old), ...created];
  if (attributes.length === tag.attributes.length && attributes.every((it, i) => it === tag.attributes[i]))
    return tag;
  const names = new Set<string>();
  for (const { name } of attributes) {
    if (names.size < names.add(expandedName(name)).size) continue;
    const message = `<${qualifiedName(tag.name)}> would have the attribute ${qualifiedName(name)} twice`;
    throw new XmlError("XQDY0025", message, { location: tag.location });
  }
  return fixNamespaces(
    { ...tag, attributes, properties: tag.properties & ~ReceiverOption.CHECKED },
    tag.namespaces,
  );
}
