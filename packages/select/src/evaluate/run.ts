import { unexpandedEntityError } from "@x/receiver-core";
import { descendants } from "./axes.ts";
import { locationOf, type Node } from "./node.ts";

/**
 * The state of an evaluation. One that reaches the growing edge of the tree notes that in `blockedOn` and goes on
 * with what there is, and its result is void. That is much cheaper than throwing.
 */
export class Run {
  readonly root: Node;
  position = 1;
  size = 1;
  /** The outermost unfinished node whose end was needed. */
  blockedOn: Node | undefined = undefined;
  /** Whether values are results, so that an attribute with an unexpanded reference must be refused. */
  isForOutput = false;
  /** Which attributes the DOCTYPE declares to be IDs, each as `element attribute`. */
  idAttributes: ReadonlySet<string> | undefined = undefined;
  ids: Map<string, Node> | undefined = undefined;

  constructor(root: Node) {
    this.root = root;
  }

  /** Notes that the rest of `node` matters. */
  needsEndOf(node: Node): void {
    if (!node.isComplete && (this.blockedOn === undefined || node.order < this.blockedOn.order))
      this.blockedOn = node;
  }
}

export type Evaluate<Value> = (node: Node, run: Run) => Value;

/** §5: the string-value. */
export function textOf(node: Node, run: Run): string {
  if (!node.isComplete) {
    run.needsEndOf(node);
    return "";
  }
  const { first } = node;
  if (first === undefined) return ownText(node, run);
  if (first === node.last && first.kind === "text") return ownText(first, run);
  let text = "";
  descendants(node, run, (inner) => {
    if (inner.kind === "text") text += ownText(inner, run);
    return false;
  });
  return text;
}

function ownText(node: Node, run: Run): string {
  if (node.unexpanded !== undefined && (node.kind === "text" || run.isForOutput))
    throw unexpandedEntityError(node.unexpanded, locationOf(node));
  return node.value;
}
