import {
  asText,
  type Copier,
  type Decliner,
  type Item,
  isNCName,
  type Location,
  type NamespaceMap,
  type Needs,
  type NodeName,
  refuseUnexpanded,
  SequenceReceiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { exclusive, inclusive, type NamespaceRule, type Rendered, sequential } from "./namespace-rules.ts";
import { compareText, sortAttributes } from "./order.ts";

/** Which canonical form. Without options it is Canonical XML 1.0, comments left out. */
export interface CanonicalOptions {
  /** Keep comments. */
  readonly comments?: boolean | undefined;
  /** Exclusive Canonical XML: declare a namespace only where a name uses it. */
  readonly exclusive?: boolean | undefined;
  /** Rename prefixes to n0, n1 and so on, by the sequential rule of Canonical XML 2.0. Implies `exclusive`. */
  readonly ignorePrefixes?: boolean | undefined;
  /** The InclusiveNamespaces list: prefixes, or `#default`, to declare even if unused. Implies `exclusive`. */
  readonly inclusivePrefixes?: readonly string[] | undefined;
}

function ruleFor({
  ignorePrefixes,
  exclusive: isExclusive,
  inclusivePrefixes,
}: CanonicalOptions): NamespaceRule {
  if (inclusivePrefixes === undefined) {
    if (ignorePrefixes) return sequential();
    return isExclusive ? exclusive([]) : inclusive();
  }
  const refuse = (problem: string): never => {
    throw new XmlError("XML_BAD_OPTION", `\`inclusivePrefixes\` ${problem}`);
  };
  if (ignorePrefixes) refuse("cannot go with `ignorePrefixes`, which renames them");
  const listed = inclusivePrefixes.map((prefix) => {
    if (prefix === "#default") return "";
    return isNCName(prefix) ? prefix : refuse(`takes prefixes and #default, not "${prefix}"`);
  });
  return exclusive(listed);
}

/** Where a comment or processing instruction stands, which decides the line breaks around it. */
export type Place = "before-root" | "inside" | "after-root";

/** Reduces events to what their canonical form holds. Writing and comparing share it, so they agree. */
export abstract class CanonicalReceiver extends SequenceReceiver {
  readonly #options: CanonicalOptions;
  #rule: NamespaceRule;
  readonly #keepsComments: boolean;
  #depth = 0;
  #hasRoot = false;
  #afterAtomic = false;

  constructor(options: CanonicalOptions) {
    super();
    this.#options = options;
    this.#rule = ruleFor(options);
    this.#keepsComments = options.comments ?? false;
  }

  /** Declarations and attributes come in canonical order. */
  protected abstract onStart(tag: Rendered, given: StartTag): void;
  protected abstract onEnd(): void;
  protected abstract onText(text: string, location: Location | undefined): void;
  /** A comment or processing instruction, as it is written. */
  protected abstract onMarkup(markup: string, place: Place, location: Location | undefined): void;

  override open(): void {
    this.#rule = ruleFor(this.#options);
    this.#depth = 0;
    this.#hasRoot = this.#afterAtomic = false;
  }

  override startDocument(): void {
    this.#afterAtomic = false;
    if (this.#depth === 0) this.#hasRoot = false;
  }

  startElement(tag: StartTag): void {
    refuseUnexpanded(tag);
    const { name, attributes, declarations } = this.#rule.enter(tag);
    this.#afterAtomic = false;
    this.#hasRoot = true;
    this.#depth++;
    const sorted =
      declarations.length < 2
        ? declarations
        : declarations.toSorted((a, b) => compareText(a.prefix, b.prefix));
    this.onStart({ name, attributes: sortAttributes(attributes), declarations: sorted }, tag);
  }

  endElement(): void {
    this.#afterAtomic = false;
    this.#depth--;
    this.#rule.leave();
    this.onEnd();
  }

  characters(text: string, location?: Location): void {
    this.#afterAtomic = false;
    if (text !== "") this.onText(asText(text), location);
  }

  comment(text: string, location?: Location): void {
    this.#afterAtomic = false;
    if (this.#keepsComments) this.onMarkup(`<!--${asText(text, "a comment")}-->`, this.#place(), location);
  }

  processingInstruction(target: string, data: string, location?: Location): void {
    this.#afterAtomic = false;
    const text = asText(data, "the data of a processing instruction");
    this.onMarkup(`<?${target}${text && " "}${text}?>`, this.#place(), location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  /** Asks for content that is canonical already as bytes. A name whose namespace is yet to be declared is not. */
  protected declinerFor(write: Copier["take"]): Decliner {
    const take: Copier["take"] = (bytes, start, end) => {
      this.#afterAtomic = false;
      write(bytes, start, end);
    };
    const known = new WeakMap<NamespaceMap, Needs>();
    return () => {
      const scope = this.#rule.scope?.();
      let needs = scope && known.get(scope);
      if (scope === undefined || needs !== undefined) return needs;
      const element = ({ prefix, uri }: NodeName): boolean => scope.get(prefix) !== uri;
      const attribute = (name: NodeName): boolean => name.uri !== "" && element(name);
      needs = { element, attribute, comments: !this.#keepsComments, copier: { form: "canonical", take } };
      known.set(scope, needs);
      return needs;
    };
  }

  #place(): Place {
    if (this.#depth > 0) return "inside";
    return this.#hasRoot ? "after-root" : "before-root";
  }
}
