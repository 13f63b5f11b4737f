import { XML_NAMESPACE } from "@x/receiver-core";
import { BUILT_IN_TYPES } from "../datatypes/built-ins.ts";
import { parseQName } from "../datatypes/primitives.ts";
import { inNamespace, isSameName, type Name, nearest, XS_NAMESPACE } from "../names.ts";
import type { Gap, Loader } from "../read/loader.ts";
import { NEEDS_1_1, type SchemaDocument, type SchemaNode, type WrittenNode } from "../read/schema-node.ts";

/** The symbol spaces: within one, a name means one thing. */
export type Space = "type" | "element" | "attribute" | "group" | "attributeGroup" | "notation" | "key";

const TYPES_OF_1_1 = /^(anyAtomicType|dateTimeStamp|dayTimeDuration|yearMonthDuration|error)$/;

function spaceOf({ kind }: SchemaNode): Space {
  if (kind.endsWith("Type")) return "type";
  return (kind === "unique" || kind === "keyref" ? "key" : kind) as Space;
}

/** The name of a global definition. */
export function nameOf(node: SchemaNode): Name {
  return { uri: node.document.targetNamespace, localName: node.get("name") as string };
}

/** The name that `text`, in an attribute of `node`, refers to. */
export function referenceOf(node: SchemaNode, text: string): Name {
  const name = parseQName(text, node.written.namespaces) as Name;
  return name.uri === "" && node.document.isChameleon
    ? { ...name, uri: node.document.targetNamespace }
    : name;
}

/** Where each global name is defined, once redefinitions have taken their places. */
export class Definitions {
  /** By space, namespace and local name. */
  readonly #nodes = new Map<Space, Map<string, Map<string, SchemaNode>>>();
  /** Those that were replaced must be sound too. */
  readonly all: SchemaNode[] = [];
  readonly #gaps: readonly Gap[];

  constructor({ documents, redefined, gaps }: Loader) {
    this.#gaps = gaps;
    for (const { root } of documents) for (const node of root.children) if (node.has("name")) this.#add(node);
    const done = new Set<SchemaDocument>();
    for (const document of documents) {
      // What a file includes goes first, so that redefinitions stack up from the innermost.
      for (const { root } of partsFirst(document, done))
        for (const redefine of root.children) {
          const target = redefined.get(redefine);
          if (target) this.#redefine(redefine, new Set(partsFirst(target, new Set())));
        }
    }
    for (const node of this.all)
      if (node.children.length > 0 && this.find(spaceOf(node), nameOf(node)) === node) this.#addKeys(node);
  }

  find(space: Space, name: Name): SchemaNode | undefined {
    return this.#nodes.get(space)?.get(name.uri)?.get(name.localName);
  }

  /** The definition that a reference means, or the name if it has none, since it may be built in. */
  resolve(space: Space, node: SchemaNode, text: string): SchemaNode | Name {
    const name = referenceOf(node, text);
    const { targetNamespace, imported } = node.document;
    if (node.replaced) return node.replaced;
    if (imported.has(name.uri) || [targetNamespace, XS_NAMESPACE, XML_NAMESPACE].includes(name.uri))
      return this.find(space, name) ?? name;
    const namesake = this.#namesIn(space).find(({ localName }) => localName === name.localName);
    const cure =
      namesake && namesake.uri !== name.uri
        ? `there is one ${inNamespace(namesake.uri)}`
        : "add an xs:import";
    return node.fail(
      "src-resolve.4",
      `"${text}" is ${inNamespace(name.uri)}, which this file does not import; ${cure}`,
    );
  }

  refuseUnknown(space: Space, node: SchemaNode, name: Name): never {
    const { uri, localName } = name;
    if (space === "type" && uri === XS_NAMESPACE && TYPES_OF_1_1.test(localName))
      node.fail("XML_SCHEMA_VERSION", `xs:${localName} ${NEEDS_1_1}`);
    const problem = `there is no ${space} "${localName}" ${inNamespace(uri)}`;
    const gap = this.#gaps.find(({ namespace }) => namespace === uri);
    if (gap) gap.node.fail("src-resolve", `${gap.problem}; without it, ${problem}`);
    const guess = nearest(localName, this.#namesIn(space), (other) => other.localName);
    if (guess === undefined) node.fail("src-resolve", problem);
    const cure =
      guess.uri === uri
        ? `did you mean "${guess.localName}"?`
        : `there is "${guess.localName}" ${inNamespace(guess.uri)}`;
    return node.fail("src-resolve", `${problem}; ${cure}`);
  }

  #namesIn(space: Space): Name[] {
    const builtIn = space === "type" ? [...BUILT_IN_TYPES.values()].map((type) => type.name as Name) : [];
    const nodes = [...(this.#nodes.get(space)?.values() ?? [])].flatMap((byName) => [...byName.values()]);
    return [...nodes.map(nameOf), ...builtIn];
  }

  #set(space: Space, { uri, localName }: Name, node: SchemaNode): void {
    const byUri = this.#nodes.get(space) ?? new Map<string, Map<string, SchemaNode>>();
    this.#nodes.set(space, byUri.set(uri, (byUri.get(uri) ?? new Map()).set(localName, node)));
  }

  #add(node: SchemaNode): void {
    const space = spaceOf(node);
    const name = nameOf(node);
    // The schema for schemas spells out the built-in types.
    if (
      space === "type" &&
      name.uri === XS_NAMESPACE &&
      (name.localName === "anyType" || BUILT_IN_TYPES.has(name.localName))
    )
      return;
    const other = this.find(space, name);
    // Two copies of one file, as bundles of schemas have, are no conflict.
    if (other && other.document !== node.document && isCopy(other.document, node.document)) return;
    if (other) refuseTwice(node, other);
    this.#set(space, name, node);
    if (space !== "key") this.all.push(node);
  }

  #addKeys(node: SchemaNode): void {
    for (const child of node.children) {
      if (spaceOf(child) === "key") this.#add(child);
      else this.#addKeys(child);
    }
  }

  #redefine(redefine: SchemaNode, within: ReadonlySet<SchemaDocument>): void {
    for (const node of redefine.children) {
      const [space, name] = [spaceOf(node), nameOf(node)];
      const replaced = this.find(space, name);
      if (replaced?.replaced && (!within.has(replaced.document) || replaced.document === node.document))
        refuseTwice(node, replaced);
      if (replaced === undefined || !within.has(replaced.document) || replaced.document === node.document)
        node.fail("src-redefine.6.2.1", `the redefined file has no ${space} "${name.localName}"`);
      if (replaced.replaced?.document === node.document)
        node.fail("src-redefine.2", `two files redefine each other's "${name.localName}"`);
      node.replaced = replaced;
      for (const reference of selfReferences(node, name)) reference.replaced = replaced;
      this.#set(space, name, node);
      this.all.push(node);
    }
  }
}

function refuseTwice(node: SchemaNode, other: SchemaNode): never {
  const { systemId, line } = other.error("", "").location;
  return node.fail(
    "sch-props-correct.2",
    `the ${spaceOf(node)} "${node.get("name")}" is defined twice; it is also at ${systemId}:${line}`,
  );
}

function partsFirst(start: SchemaDocument, done: Set<SchemaDocument>): SchemaDocument[] {
  const ordered: SchemaDocument[] = [];
  const open = done.has(start) ? [] : [{ document: start, parts: start.parts.values() }];
  done.add(start);
  for (let top = open.at(-1); top !== undefined; top = open.at(-1)) {
    const part = top.parts.next().value;
    if (part === undefined) ordered.push(open.pop()?.document as SchemaDocument);
    else if (done.size < done.add(part).size) open.push({ document: part, parts: part.parts.values() });
  }
  return ordered;
}

const copies = /* @__PURE__ */ new WeakMap<SchemaDocument, SchemaDocument>();

function isCopy(original: SchemaDocument, other: SchemaDocument): boolean {
  const definitions = ({ root }: SchemaDocument): WrittenNode => ({
    ...root.written,
    children: root.written.children.filter(({ attributes }) => attributes.has("name")),
  });
  if (copies.get(other) !== original && isAlike(definitions(original), definitions(other)))
    copies.set(other, original);
  return copies.get(other) === original;
}

function isAlike(a: WrittenNode, b: WrittenNode): boolean {
  const head = ({ kind, attributes, namespaces, children }: WrittenNode): string =>
    JSON.stringify([kind, [...attributes], namespaces, children.length]);
  return head(a) === head(b) && a.children.every((child, i) => isAlike(child, b.children[i]));
}

/** Redefinition Constraints and Semantics: where a redefinition refers to what it replaces. */
function selfReferences(node: SchemaNode, name: Name): SchemaNode[] {
  const names = (reference: SchemaNode | undefined, attribute: string): reference is SchemaNode =>
    reference?.has(attribute) === true &&
    isSameName(referenceOf(reference, reference.get(attribute) as string), name);
  if (spaceOf(node) === "type") {
    const derivation = (node.child("simpleContent", "complexContent") ?? node).child(
      "restriction",
      "extension",
    );
    if (names(derivation, "base")) return [derivation];
    return node.fail(
      "src-redefine.5",
      `the redefinition of "${name.localName}" must have that type as its base`,
    );
  }
  const found = node.descendants().filter((it) => it.kind === node.kind && names(it, "ref"));
  if (found.length > 1)
    found[1].fail("src-redefine.6.1.1", `a redefinition can refer to "${name.localName}" only once`);
  if (found.some((it) => Number(it.get("minOccurs") ?? 1) !== 1 || Number(it.get("maxOccurs") ?? 1) !== 1))
    found[0].fail(
      "src-redefine.6.1.2",
      "a redefined group must refer to itself with minOccurs and maxOccurs of 1",
    );
  return found;
}
