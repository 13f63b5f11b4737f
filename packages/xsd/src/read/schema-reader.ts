import {
  type Decliner,
  getAttribute,
  isWhitespace,
  type Location,
  type Needs,
  qualifiedName,
  refuseUnexpanded,
  Sink,
  type StartTag,
  unexpandedEntityError,
  XML_NAMESPACE,
} from "@x/receiver-core";
import type { State } from "../automaton/automaton.ts";
import { isLanguage, normalize } from "../datatypes/strings.ts";
import { inNamespace, nearest, XS_NAMESPACE } from "../names.ts";
import { listed, quote } from "../wording.ts";
import { FORMS } from "./attribute-forms.ts";
import { type Budget, MAX_NESTING } from "./budget.ts";
import { elementOf, type Rule, ruleOf } from "./grammar.ts";
import { NEEDS_1_1, schemaError, type WrittenNode } from "./schema-node.ts";

const VERSIONING = "http://www.w3.org/2007/XMLSchema-versioning";
const ELEMENTS_OF_1_1 =
  /^(assert|assertion|alternative|openContent|defaultOpenContent|override|explicitTimezone)$/;
const ATTRIBUTES_OF_1_1 =
  /^(\w+ (defaultAttributes(Apply)?|xpathDefaultNamespace|inheritable|notNamespace|notQName)|(element|attribute) targetNamespace|(key|keyref|unique) ref)$/;

const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();
const NOTHING: Needs = {};
const EVERYTHING: Needs = { element: () => true, text: true };

interface Open {
  readonly node: WrittenNode;
  readonly rule: Rule;
  state: State<string>;
}

/** Builds the tree of one schema file, and holds it to the schema for schemas. */
export class SchemaReader extends Sink {
  root: WrittenNode | undefined;
  readonly #url: URL;
  readonly #budget: Budget;
  readonly #open: Open[] = [];
  readonly #ids = new Set<string>();
  /** How many elements are open in one whose content does not matter. */
  #ignored = 0;

  constructor(url: URL, budget: Budget) {
    super();
    this.#url = url;
    this.#budget = budget;
  }

  override startElement(tag: StartTag): void {
    const parent = this.#open.at(-1);
    if (this.#ignored > 0 || (parent && isForAnotherVersion(tag))) {
      this.#ignored++;
      return;
    }
    const { name, namespaces, location } = tag;
    const kind = name.localName;
    const rule = ruleOf(parent ? this.#step(parent, tag) : this.#checkRoot(tag));
    const node = { kind, attributes: this.#attributesOf(tag, rule), namespaces, location, children: [] };
    if (kind === "documentation" || kind === "appinfo") {
      this.#ignored = 1;
      return;
    }
    if (kind !== "annotation") {
      parent?.node.children.push(node);
      if (!this.#budget.spend(1)) this.#fail("XML_SCHEMA_LIMIT", this.#budget.complaint, location);
    }
    if (this.#open.push({ node, rule, state: rule.children.start }) > MAX_NESTING)
      this.#fail("XML_SCHEMA_LIMIT", `the schema nests more than ${MAX_NESTING} deep`, location);
    this.root ??= node;
  }

  override endElement(): void {
    if (this.#ignored > 0) {
      this.#ignored--;
      return;
    }
    const open = this.#open.pop() as Open;
    if (!open.state.isFinal)
      this.#fail(
        "s4s-elt-must-match",
        `xs:${open.node.kind} is incomplete; ${expectation(open)}`,
        open.node.location,
      );
  }

  override characters(text: string, location?: Location): void {
    if (this.#ignored > 0 || isWhitespace(text)) return;
    const node = this.#open.at(-1)?.node;
    if (node)
      this.#fail(
        "s4s-elt-character",
        `xs:${node.kind} cannot hold the text ${quote(text.trim())}`,
        location ?? node.location,
      );
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#ignored === 0) throw unexpandedEntityError(name, location);
  }

  /** Most of a large schema is its documentation. */
  override getDecliner(): Decliner {
    return () => (this.#ignored > 0 ? NOTHING : EVERYTHING);
  }

  #checkRoot({ name, location }: StartTag): string {
    if (this.root === undefined && name.uri === XS_NAMESPACE && name.localName === "schema") return "schema";
    const found = `its root is <${qualifiedName(name)}> ${inNamespace(name.uri)}`;
    return this.#fail(
      "s4s-elt-schema-ns",
      `this is no XML Schema: ${found}; expected <schema> ${inNamespace(XS_NAMESPACE)}`,
      location,
    );
  }

  /** The name of the child's rule. */
  #step(parent: Open, { name, location }: StartTag): string {
    const { rule, node } = parent;
    const symbol = name.uri === XS_NAMESPACE ? rule.symbols.get(name.localName) : undefined;
    const next = symbol === undefined ? null : rule.children.step(parent.state, symbol);
    if (next) {
      parent.state = next;
      return next.leaf as string;
    }
    const found = `<${qualifiedName(name)}>`;
    const isNew =
      ELEMENTS_OF_1_1.test(name.localName) || (node.kind === "all" && /^(any|group)$/.test(name.localName));
    if (isNew && name.uri === XS_NAMESPACE)
      this.#fail("XML_SCHEMA_VERSION", `${found} in xs:${node.kind} ${NEEDS_1_1}`, location);
    const where = name.uri === XS_NAMESPACE ? "" : ` ${inNamespace(name.uri)}`;
    return this.#fail(
      "s4s-elt-invalid-content",
      `${found}${where} cannot stand here in xs:${node.kind}; ${expectation(parent)}`,
      location,
    );
  }

  #attributesOf(tag: StartTag, rule: Rule): ReadonlyMap<string, string> {
    if (tag.attributes.length + rule.required.length === 0) return NO_ATTRIBUTES;
    const { location } = tag;
    const kind = tag.name.localName;
    refuseUnexpanded(tag);
    const values = new Map<string, string>();
    for (let i = 0; i < tag.attributes.length; i++) {
      const { name, value } = tag.attributes[i];
      if (
        name.uri === XML_NAMESPACE &&
        name.localName === "lang" &&
        value !== "" &&
        !isLanguage(value.trim())
      )
        this.#fail(
          "s4s-att-invalid-value",
          `xml:lang cannot be ${quote(value)}; expected a language tag`,
          location,
        );
      if (name.uri !== "" && name.uri !== XS_NAMESPACE) continue;
      const formName = name.uri === "" ? rule.attributes.get(name.localName) : undefined;
      if (formName === undefined) this.#refuseAttribute(qualifiedName(name), tag, rule);
      const form = FORMS.get(formName);
      const text = form ? normalize(value, "collapse") : value;
      if (formName === "substitutionGroup" && text.includes(" "))
        this.#fail("XML_SCHEMA_VERSION", `a list of substitution groups ${NEEDS_1_1}`, location);
      if (form && !form.test(text, tag.namespaces))
        this.#fail(
          "s4s-att-invalid-value",
          `${name.localName} of xs:${kind} cannot be ${quote(value)}; expected ${form.looks}`,
          location,
        );
      values.set(name.localName, text);
    }
    for (const needed of rule.required)
      if (!values.has(needed))
        this.#fail("s4s-att-must-appear", `xs:${kind} needs the attribute ${needed} here`, location);
    const id = values.get("id");
    if (id !== undefined && this.#ids.size === this.#ids.add(id).size)
      this.#fail("cvc-id.2", `the id ${quote(id)} is used twice`, location);
    return values;
  }

  #refuseAttribute(attribute: string, { name, location }: StartTag, rule: Rule): never {
    if (ATTRIBUTES_OF_1_1.test(`${name.localName} ${attribute}`))
      this.#fail(
        "XML_SCHEMA_VERSION",
        `the attribute ${attribute} of xs:${name.localName} ${NEEDS_1_1}`,
        location,
      );
    const guess = nearest(attribute, rule.attributes.keys(), String);
    const cure = guess ? `did you mean ${guess}?` : `expected ${listed([...rule.attributes.keys()])}`;
    return this.#fail(
      "s4s-att-not-allowed",
      `xs:${name.localName} cannot have the attribute ${attribute} here; ${cure}`,
      location,
    );
  }

  #fail(code: string, problem: string, location: Location): never {
    throw schemaError(code, problem, location, this.#url);
  }
}

function expectation({ rule, state }: Open): string {
  const names = new Set(rule.children.expected(state).map((leaf) => `xs:${elementOf(leaf)}`));
  return `expected ${listed([...names]) || "its end"}`;
}

/** A schema may mark the parts that a 1.0 processor is to pass over. */
function isForAnotherVersion(tag: StartTag): boolean {
  if (!tag.attributes.some(({ name }) => name.uri === VERSIONING)) return false;
  const version = (localName: string): number =>
    Number(getAttribute(tag, { prefix: "", uri: VERSIONING, localName }) || Number.NaN);
  return version("minVersion") > 1 || version("maxVersion") <= 1;
}
