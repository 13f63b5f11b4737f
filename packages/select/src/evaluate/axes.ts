import type { Axis, NodeTest } from "../syntax/expression.ts";
import { attributesOf, type Node, namespacesOf } from "./node.ts";
import type { Run } from "./run.ts";

/** Takes a node, and returns `true` to stop. */
export type Visit = (node: Node, run: Run) => boolean;

/** Visits nodes, and tells whether it was stopped. */
export type Walk = (node: Node, run: Run, visit: Visit) => boolean;

const isPart = (node: Node): boolean => node.rank !== 0;

function onward(first: Node | undefined, parent: Node, run: Run, visit: Visit): boolean {
  for (let node = first; node !== undefined; node = node.next) if (visit(node, run)) return true;
  run.needsEndOf(parent);
  return false;
}

/** Follows the links, so that depth costs no call stack. */
export function descendants(top: Node, run: Run, visit: Visit): boolean {
  for (let node = top.first; node !== undefined; ) {
    if (visit(node, run)) return true;
    if (node.first !== undefined) {
      node = node.first;
      continue;
    }
    while (node.next === undefined && node.parent !== top) node = node.parent as Node;
    node = node.next;
  }
  // Text that is still growing gets no children.
  if (top.kind !== "text") run.needsEndOf(top);
  return false;
}

function ancestorsOrSelf(start: Node | undefined, run: Run, visit: Visit): boolean {
  for (let node = start; node !== undefined; node = node.parent) if (visit(node, run)) return true;
  return false;
}

const subtree: Walk = (node, run, visit) => visit(node, run) || descendants(node, run, visit);

const following: Walk = (start, run, visit) => {
  if (isPart(start) && descendants(start.parent as Node, run, visit)) return true;
  for (let node = start; node.parent !== undefined; node = node.parent) {
    if (!isPart(node) && onward(node.next, node.parent, run, (sibling) => subtree(sibling, run, visit)))
      return true;
  }
  return false;
};

const preceding: Walk = (start, run, visit) => {
  let node = isPart(start) ? (start.parent as Node) : start;
  for (let ancestor = node.parent; node.parent !== undefined; ) {
    if (node.previous === undefined) node = node.parent;
    else for (node = node.previous; node.last !== undefined; ) node = node.last;
    if (node === ancestor) ancestor = node.parent;
    else if (visit(node, run)) return true;
  }
  return false;
};

/** §2.2. Each goes outward from its node, which for a reverse axis is against the order of the document. */
export const WALKS: Readonly<Record<Axis, Walk>> = {
  self: (node, run, visit) => visit(node, run),
  child: (node, run, visit) => node.kind !== "text" && onward(node.first, node, run, visit),
  parent: (node, run, visit) => node.parent !== undefined && visit(node.parent, run),
  attribute: (node, run, visit) => attributesOf(node).some((attribute) => visit(attribute, run)),
  namespace: (node, run, visit) => namespacesOf(node).some((namespace) => visit(namespace, run)),
  descendant: descendants,
  "descendant-or-self": subtree,
  ancestor: (node, run, visit) => ancestorsOrSelf(node.parent, run, visit),
  "ancestor-or-self": ancestorsOrSelf,
  following,
  preceding,
  "following-sibling": (node, run, visit) =>
    !isPart(node) && node.parent !== undefined && onward(node.next, node.parent, run, visit),
  "preceding-sibling"(start, run, visit) {
    for (let node = start.previous; node !== undefined; node = node.previous)
      if (visit(node, run)) return true;
    return false;
  },
};

export function isReverse(axis: Axis): boolean {
  return /^(parent|ancestor|preceding)/.test(axis);
}

/** §2.3 */
export function passes({ kind, localName, prefix, uri }: NodeTest, node: Node): boolean {
  if (kind === undefined) return node.kind !== "other";
  if (node.kind !== kind || (localName !== undefined && localName !== node.name.localName)) return false;
  if (prefix !== undefined) return (node.tag ?? node.parent?.tag)?.namespaces.get(prefix) === node.name.uri;
  return uri === undefined || uri === node.name.uri;
}

/** A copy in the one shape that `passes` is to see. */
export function uniform({ kind, localName, prefix, uri, isBare = false, creates }: NodeTest): NodeTest {
  return { kind, localName, prefix, uri, isBare, creates };
}
