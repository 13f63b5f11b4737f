import {
  type Attribute,
  type Location,
  type NameCoder,
  type NamespaceBinding,
  type NamespaceMap,
  type NodeName,
  type UnexpandedReference,
  unexpandedEntityError,
  XmlError,
} from "@x/receiver-core";
import type { AttributeList } from "../dtd/dtd.ts";
import { shorten } from "../input/bytes.ts";
import { overLimit } from "../options.ts";
import { normalizeTokens } from "./attribute-value.ts";
import type { Context } from "./context.ts";
import type { NameCache, NameEntry } from "./name-cache.ts";
import { checkDistinctNames, declaredBinding, makeName, resolveName } from "./namespaces.ts";
import { warnUnexpanded } from "./references.ts";

type Draft = { -readonly [Key in keyof Attribute]: Attribute[Key] };

export const NO_ATTRIBUTES: readonly Attribute[] = [];
/** Stands in for a prefixed name until the whole tag has said what its prefix means. */
const UNRESOLVED: NodeName = { prefix: "", uri: "", localName: "" };

/** Gathers the attributes and namespace declarations of one tag at a time. */
export class AttributeCollector {
  readonly #context: Context;
  readonly #names: NameCache;
  readonly #pool: NameCoder | undefined;
  readonly #maxAttributes: number;
  /** The tag's attributes so far. It starts afresh for each, sized exactly while it is short. */
  #drafts: Draft[] | undefined = undefined;
  /** The entries of those that have a prefix. */
  readonly #entries: NameEntry[] = [];
  #prefixed = 0;
  #declarations: NamespaceBinding[] | undefined = undefined;
  #hasReferences = false;
  #tagNumber = 0;
  #list: AttributeList | undefined = undefined;

  constructor(context: Context, names: NameCache) {
    this.#context = context;
    this.#names = names;
    this.#pool = context.options.namePool;
    this.#maxAttributes = context.limits.maxAttributes;
  }

  begin(element: NameEntry): void {
    this.#tagNumber++;
    this.#drafts = undefined;
    this.#prefixed = 0;
    this.#declarations = undefined;
    this.#hasReferences = false;
    this.#list = element.attributeList;
  }

  /** Shaped for V8: `add` for a first attribute that has no prefix, small enough to be inlined. */
  addPlain(entry: NameEntry, value: string): void {
    const name = entry.unqualified;
    if (name === undefined || !entry.isCurrent || this.#drafts !== undefined || this.#list !== undefined) {
      this.add(entry, value);
      return;
    }
    entry.lastTag = this.#tagNumber;
    this.#drafts = [{ name, value, type: "xs:untypedAtomic", properties: 0 }];
  }

  /** Adds an attribute that is written in the tag. */
  add(written: NameEntry, value: string, references?: readonly UnexpandedReference[]): void {
    // A repaired name may be the same as another one.
    const entry = written.isCurrent ? written : this.#names.get(written.qualified);
    // WFC: Unique Att Spec
    if (entry.lastTag === this.#tagNumber) throw repeated(entry);
    entry.lastTag = this.#tagNumber;
    if (this.#list?.hasTokenized && value.includes(" ") && this.#list.isTokenized.get(entry.qualified)) {
      const tokens = normalizeTokens({ value, references });
      this.#store(entry, tokens.value, tokens.references);
    } else {
      this.#store(entry, value, references);
    }
  }

  /** Adds the DTD's defaults, and gives the bindings in scope on the element. */
  scopeWithin(outer: NamespaceMap): NamespaceMap {
    if (this.#list !== undefined) this.#addDefaults(this.#list);
    return this.#declarations === undefined ? outer : outer.declare(this.#declarations);
  }

  /** The prefixes of an element and its attributes. */
  prefixesWith(element: NameEntry): string[] {
    return [element, ...this.#entries.slice(0, this.#prefixed)].map(({ prefix }) => prefix);
  }

  finish(scope: NamespaceMap, location: Location): readonly Attribute[] {
    const attributes = this.#drafts;
    if (attributes === undefined) return NO_ATTRIBUTES;
    if (this.#prefixed > 0) this.#resolvePrefixes(attributes, scope);
    if (this.#hasReferences) this.#warn(attributes, location);
    return attributes;
  }

  #store(entry: NameEntry, value: string, references: readonly UnexpandedReference[] | undefined): void {
    if (entry.isDeclaration) {
      this.#declare(entry, value, references);
      return;
    }
    const name = entry.unqualified ?? this.#nameFor(entry);
    const draft: Draft = { name, value, type: "xs:untypedAtomic", properties: 0 };
    if (references !== undefined) {
      draft.references = references;
      this.#hasReferences = true;
    }
    const drafts = this.#drafts;
    if (drafts === undefined) this.#drafts = [draft];
    else if (drafts.length >= this.#maxAttributes) throw this.#tooMany("attributes");
    else if (drafts.length === 1) this.#drafts = [drafts[0], draft];
    else drafts.push(draft);
  }

  #nameFor(entry: NameEntry): NodeName {
    if (entry.prefix === "") {
      entry.unqualified = makeName(entry, "", this.#pool);
      return entry.unqualified;
    }
    this.#entries[this.#prefixed++] = entry;
    return UNRESOLVED;
  }

  #declare(entry: NameEntry, uri: string, references: readonly UnexpandedReference[] | undefined): void {
    // Without the namespace no name in it can be reported.
    if (references !== undefined) throw unexpandedEntityError(references[0].name);
    this.#declarations ??= [];
    if (this.#declarations.length >= this.#maxAttributes) throw this.#tooMany("namespace declarations");
    this.#declarations.push(declaredBinding(entry, uri, this.#pool));
  }

  #addDefaults({ defaults }: AttributeList): void {
    for (const { name, value, references, size } of defaults) {
      const entry = this.#names.get(name);
      if (entry.lastTag === this.#tagNumber) continue;
      this.#context.chargeExpansion(size);
      this.#store(entry, value, references);
    }
  }

  #resolvePrefixes(attributes: Draft[], scope: NamespaceMap): void {
    const entries = this.#entries;
    let next = 0;
    let mayClash = this.#prefixed > 8;
    for (const draft of attributes) {
      if (draft.name !== UNRESOLVED) continue;
      const entry = entries[next];
      draft.name =
        entry.scope === scope ? (entry.resolved as NodeName) : resolveName(entry, scope, this.#pool);
      for (let i = 0; i < next && !mayClash; i++) mayClash = entries[i].localName === entry.localName;
      next++;
    }
    if (mayClash) checkDistinctNames(attributes);
  }

  #warn(attributes: readonly Attribute[], location: Location): void {
    for (const { references = [] } of attributes) {
      for (const { name } of references)
        warnUnexpanded(this.#context, `&${name}`, location, this.#context.dtd.isReadFromOutside);
    }
  }

  #tooMany(what: string): XmlError {
    const message = overLimit(`the number of ${what} on one element`, this.#context.limits, "maxAttributes");
    return new XmlError("XML_ATTRIBUTE_LIMIT", message);
  }
}

function repeated(entry: NameEntry): XmlError {
  const message = `the attribute ${shorten(entry.qualified)} is given twice in this tag; remove one`;
  return new XmlError("XML_DUPLICATE_ATTRIBUTE", message);
}
