import {
  type Attribute,
  asText,
  isNCName,
  type NamespaceBinding,
  type NamespaceMap,
  qualifiedName,
  ReceiverOption,
  type SourceText,
  type StartTag,
} from "@x/receiver-core";
import { checkBinding, checkCharacters, checkDistinct, checkName, reservedName } from "../checks.ts";
import { type Page, referenceTo, withoutMarks } from "./page.ts";
import { escaped, valueMeaning } from "./spelling.ts";
import { isSameName, isSameValue, readTag, type Slot, type TagModel } from "./tag-model.ts";

/** What composing a tag needs of its writer. */
export interface TagSetting {
  readonly page: Page;
  /** The quote that the neighbours have. */
  quote(): string;
  checkReference(name: string): void;
}

const ORDINARY: Slot = { space: " ", written: "", name: "", equals: "=", quote: '"', value: "" };

const isDeclaration = ({ name }: Slot): boolean => /^xmlns(:|$)/.test(name);

/** Writes a start tag that is new or changed, up to its bracket, with as much of its old spelling as still fits. */
export class TagComposer {
  readonly model: TagModel | undefined;
  readonly #setting: TagSetting;
  readonly #tag: StartTag;
  readonly #source: SourceText | undefined;
  readonly #old: StartTag | undefined;
  /** Whether the DTD that the tag was read under is in force, and says the same of it as before. */
  readonly #isNative: boolean;
  readonly #hasSameDefaults: boolean;
  /** The attributes that it will get from there without their being written. */
  readonly #defaults: readonly Attribute[];

  constructor(tag: StartTag, source: SourceText | undefined, setting: TagSetting) {
    this.#setting = setting;
    this.#tag = tag;
    this.#source = source;
    this.#old = source?.value as StartTag | undefined;
    this.model = source && readTag(setting.page.textOf(source));
    this.#isNative = source !== undefined && setting.page.isNative(source);
    this.#hasSameDefaults = this.#isNative && isSameName(tag.name, (this.#old as StartTag).name);
    const written = this.model?.slots.filter((slot) => !isDeclaration(slot)).length;
    this.#defaults = this.#hasSameDefaults ? (this.#old as StartTag).attributes.slice(written) : [];
  }

  /** @param outer The bindings that the output has around it. */
  compose(outer: NamespaceMap): string {
    const { name, attributes } = this.#tag;
    checkName(name);
    checkDistinct(attributes);
    const slots = this.model?.slots ?? [];
    const placed = this.#place(slots.filter((slot) => !isDeclaration(slot)));
    const kept = slots.filter((slot) => isDeclaration(slot) && this.#keepsDeclaration(slot));
    const order = new Map(slots.map((slot, i) => [slot, i]));
    let text = `<${this.#name(qualifiedName(name), this.model?.name)}`;
    for (const binding of this.#missingBindings(outer, kept)) text += this.#declaration(binding);
    let next = 0;
    const declarationsBefore = (index: number): void => {
      for (; next < kept.length && (order.get(kept[next]) as number) < index; next++) {
        const slot = kept[next];
        text += this.#slot(
          slot,
          slot.name,
          this.#keptValue(slot, this.#uriOf(slot)) ?? this.#escape(this.#uriOf(slot), slot.quote),
        );
      }
    };
    for (const [i, attribute] of attributes.entries()) {
      const slot = placed[i]?.slot;
      if (slot !== undefined || next < kept.length)
        declarationsBefore(slot ? (order.get(slot) as number) : Infinity);
      if (slot !== undefined || !this.#isDefault(attribute))
        text += this.#attribute(attribute, slot, placed[i]?.old);
    }
    declarationsBefore(Infinity);
    return text;
  }

  /** For each attribute, the written one that it stands for: that of its name, or else one that it has replaced. */
  #place(written: readonly Slot[]): ({ slot: Slot; old: Attribute } | undefined)[] {
    const { attributes } = this.#tag;
    const olds = written.map((slot, i) => ({ slot, old: (this.#old as StartTag).attributes[i] }));
    const byName = new Map(olds.map((it) => [it.slot.name, it]));
    const names = new Set(attributes.map(({ name }) => qualifiedName(name)));
    return attributes.map(({ name }, i) => {
      const renamed =
        i < olds.length && !names.has(olds[i].slot.name) && !this.#isDefault(attributes[i])
          ? olds[i]
          : undefined;
      return byName.get(qualifiedName(name)) ?? renamed;
    });
  }

  #isDefault(attribute: Attribute): boolean {
    return this.#defaults.some((old) => isSameName(old.name, attribute.name) && isSameValue(attribute, old));
  }

  #uriOf({ name }: Slot): string {
    return (this.#old as StartTag).namespaces.get(name.slice("xmlns:".length)) ?? "";
  }

  #keepsDeclaration(slot: Slot): boolean {
    return (this.#tag.namespaces.get(slot.name.slice("xmlns:".length)) ?? "") === this.#uriOf(slot);
  }

  #missingBindings(outer: NamespaceMap, kept: readonly Slot[]): NamespaceBinding[] {
    const written = new Set(kept.map(({ name }) => name.slice("xmlns:".length)));
    const isDefaulted = ({ prefix, uri }: NamespaceBinding): boolean =>
      this.#hasSameDefaults &&
      this.#old?.namespaces.get(prefix) === uri &&
      (this.#source?.outer?.get(prefix) ?? "") !== uri;
    return this.#tag.namespaces
      .declarationsSince(outer)
      .filter((it) => !written.has(it.prefix) && !isDefaulted(it));
  }

  #declaration(binding: NamespaceBinding): string {
    checkBinding(binding);
    const slot = this.#newSlot();
    return this.#slot(
      slot,
      binding.prefix === "" ? "xmlns" : `xmlns:${binding.prefix}`,
      this.#escape(binding.uri, slot.quote),
    );
  }

  #attribute(attribute: Attribute, given: Slot | undefined, old: Attribute | undefined): string {
    const { name } = attribute;
    checkName(name);
    if (name.prefix === "" && name.localName === "xmlns") throw reservedName(name);
    // A value that is escaped already has been so for the ordinary output.
    const slot =
      given ?? (attribute.properties & ReceiverOption.DISABLE_ESCAPING ? ORDINARY : this.#newSlot());
    const isUnchanged = old !== undefined && isSameValue(attribute, old);
    const kept = isUnchanged ? this.#keptValue(slot, old.value, isSameName(name, old.name)) : undefined;
    return this.#slot(slot, qualifiedName(name), kept ?? this.#value(attribute, slot.quote));
  }

  /** The value as it was written, if that still means the same. The DTD may have trimmed it under its old names. */
  #keptValue({ value: written }: Slot, value: string, hasSameName = true): string | undefined {
    if (this.#hasSameDefaults && hasSameName) return written;
    const plain = withoutMarks(written);
    const meaning = valueMeaning(plain);
    if (this.#isNative && (meaning === value || (meaning === undefined && !/^\s|\s\s|\s$/.test(plain))))
      return written;
    return meaning === value ? this.#setting.page.encodable(plain, referenceTo) : undefined;
  }

  #value({ value: given, references = [], properties }: Attribute, quote: string): string {
    const value = asText(given, "an attribute value");
    if (properties & ReceiverOption.DISABLE_ESCAPING) return this.#escape(value, quote, "");
    let [text, copied] = ["", 0];
    for (const { name, offset } of references) {
      // A filter may have changed the value and left the list as it was.
      if (offset < copied || !value.startsWith(`&${name};`, offset) || !isNCName(name)) continue;
      this.#setting.checkReference(name);
      text += `${this.#escape(value.slice(copied, offset), quote)}&${this.#setting.page.literal(name, "a reference")};`;
      copied = offset + name.length + 2;
    }
    return text + this.#escape(value.slice(copied), quote);
  }

  #escape(value: string, quote: string, special = "&<\\t\\n\\r"): string {
    checkCharacters(value);
    return this.#setting.page.encodable(escaped(value, new RegExp(`[${special}${quote}]`, "g")), referenceTo);
  }

  /** Like the last of the tag's own, and on a line of its own if that is. */
  #newSlot(): Slot {
    const last = this.model?.slots.at(-1);
    const space = last && /[\r\n]/.test(last.space) ? last.space : " ";
    return { ...ORDINARY, space, quote: last?.quote ?? this.#setting.quote() };
  }

  #slot({ space, written, equals, quote }: Slot, name: string, value: string): string {
    return `${space}${this.#name(name, written)}${equals}${quote}${value}${quote}`;
  }

  #name(name: string, written: string | undefined): string {
    const isOwn = this.#source?.document === this.#setting.page.document;
    return isOwn && written !== undefined && withoutMarks(written) === name
      ? written
      : this.#setting.page.literal(name, "a name");
  }
}
