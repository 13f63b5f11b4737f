import { qualifiedName, XML_NAMESPACE } from "@x/receiver-core";
import type { Atom } from "../syntax/expression.ts";
import { descendants, WALKS } from "./axes.ts";
import { attributesOf, type Node } from "./node.ts";
import { inOrder, type NodeSet } from "./node-sets.ts";
import { toNumber } from "./numbers.ts";
import { type Evaluate, type Run, textOf } from "./run.ts";
import { sorted } from "./steps.ts";

/** The functions that look only at the first of their nodes. */
export const OF_FIRST: Readonly<Record<string, Evaluate<string>>> = {
  string: textOf,
  name: ({ name }) => qualifiedName(name),
  "local-name": ({ name }) => name.localName,
  "namespace-uri": ({ name }) => name.uri,
};

/** A list this long may be one that many nodes share, so what is worked out from it is remembered. */
const LONG = 8;

export function remembered<Value>(
  work: (nodes: readonly Node[], run: Run) => Value,
): (nodes: readonly Node[], run: Run) => Value {
  let last: { readonly nodes: readonly Node[]; readonly value: Value } | undefined;
  return (nodes, run) => {
    if (last?.nodes === nodes) return last.value;
    const value = work(nodes, run);
    if (nodes.length >= LONG && run.blockedOn === undefined) last = { nodes, value };
    return value;
  };
}

/** A function whose first argument is nodes. Only `string-join` has a second. */
export function nodeFunction(
  name: string,
  set: NodeSet,
  separator: Evaluate<Atom> | undefined,
): Evaluate<Atom> {
  const { all, walk } = set;
  if (name === "boolean") return (node, run) => walk(node, run, () => true);
  if (name === "count") return (node, run) => all(node, run).length;
  if (name === "sum") {
    const sum = remembered((nodes, run) => nodes.reduce((total, it) => total + toNumber(textOf(it, run)), 0));
    return (node, run) => sum(all(node, run), run);
  }
  if (separator !== undefined) {
    return (node, run) =>
      all(node, run)
        .map((it) => textOf(it, run))
        .join(separator(node, run) as string);
  }
  const [ordered, read] = [inOrder(set), OF_FIRST[name]];
  return (node, run) => {
    let text = "";
    ordered(node, run, (first) => {
      text = read(first, run);
      return true;
    });
    return text;
  };
}

const isXml = ({ name }: Node, localName: string): boolean =>
  name.localName === localName && name.uri === XML_NAMESPACE;

/** §4.3: lang() */
export function hasLanguage(node: Node, wanted: string, run: Run): boolean {
  let language: string | undefined;
  WALKS["ancestor-or-self"](node, run, (element) => {
    language = attributesOf(element).find((attribute) => isXml(attribute, "lang"))?.value;
    return language !== undefined;
  });
  return language !== undefined && `${language}-`.toLowerCase().startsWith(`${wanted}-`.toLowerCase());
}

/** §4.1: id(). An ID is an `xml:id`, or an attribute that the DOCTYPE or a validator has typed as one. */
export function elementsById(list: string, run: Run): Node[] {
  run.needsEndOf(run.root);
  if (!run.root.isComplete) return [];
  run.ids ??= indexIds(run);
  return sorted(list.split(/[ \t\r\n]+/).flatMap((id) => (id && run.ids?.get(id)) || []));
}

function indexIds(run: Run): Map<string, Node> {
  const ids = new Map<string, Node>();
  descendants(run.root, run, (element) => {
    for (const { name, value, type } of element.tag?.attributes ?? []) {
      const isDeclared = run.idAttributes?.has(`${qualifiedName(element.name)} ${qualifiedName(name)}`);
      const isId = isDeclared || type === "xs:ID" || (name.localName === "id" && name.uri === XML_NAMESPACE);
      if (isId && !ids.has(value.trim())) ids.set(value.trim(), element);
    }
    return false;
  });
  return ids;
}

/** The attributes that an internal subset declares to be IDs, each as `element attribute`. */
export function declaredIds(subset: string): Set<string> {
  const bare = subset.replace(/<!--.*?-->|<\?.*?\?>|"[^"]*"|'[^']*'/gs, " ");
  const declared = new Set<string>();
  for (const [, element, definitions] of bare.matchAll(/<!ATTLIST\s+([^\s>]+)([^>]*)>/g)) {
    const words = definitions.split(/\s+/);
    for (const [i, word] of words.entries()) if (word === "ID") declared.add(`${element} ${words[i - 1]}`);
  }
  return declared;
}
