import { copyString, type Needs, type Receiver, XmlError } from "@x/receiver-core";
import { Evaluator } from "../evaluate/compile.ts";
import { Node } from "../evaluate/node.ts";
import { OF_FIRST } from "../evaluate/node-functions.ts";
import { type Evaluate, Run } from "../evaluate/run.ts";
import {
  type Atom,
  type Call,
  CONTEXT,
  call,
  constant,
  type Expression,
  isComparison,
  partsOf,
} from "../syntax/expression.ts";
import { converted } from "../syntax/signatures.ts";
import { NODE_SIZE } from "./holdings.ts";
import { type Listener, matchedParts } from "./listener.ts";
import { NOTHING } from "./needs.ts";
import { Plan } from "./plan.ts";
import { Projection } from "./projection.ts";
import { Selector } from "./selector.ts";

/** How the nodes of a path come to a value, one at a time. */
interface Fold {
  /** What is read from each node. */
  readonly read: Expression;
  readonly initial: Atom;
  add(total: Atom, value: Atom): Atom;
  /** Whether the nodes still to come can change nothing. */
  isSettled?(total: Atom, count: number): boolean;
}

const TEXT = converted(CONTEXT, "string");

function hasPath(expression: Expression): boolean {
  return expression.type === "nodes" || partsOf(expression).some(hasPath);
}

/** The fold that a call on one path is, unless it needs all their texts at once. */
function foldOf({ name, args }: Call): Fold | undefined {
  const sum = (total: Atom, value: Atom): Atom => (total as number) + (value as number);
  const latest = (_: Atom, value: Atom): Atom => value;
  if (name === "count") return { read: constant(1), initial: 0, add: sum };
  if (name === "sum") return { read: converted(CONTEXT, "number"), initial: 0, add: sum };
  if (name === "boolean") return { read: constant(true), initial: false, add: latest, isSettled: Boolean };
  if (Object.hasOwn(OF_FIRST, name))
    return {
      read: call("string", name, CONTEXT),
      initial: "",
      add: latest,
      isSettled: (_, count) => count > 0,
    };
  if (!isComparison(name) || args.every(hasPath)) return undefined;
  const read = call("boolean", name, ...args.map((it) => (it.type === "nodes" ? CONTEXT : it)));
  return { read, initial: false, add: latest, isSettled: Boolean };
}

/** Folds the matches of one path. */
class Gatherer implements Listener {
  readonly content = undefined;
  readonly step: string;
  readonly selector: Selector;
  total: Atom;
  #count = 0;
  readonly #fold: Fold;
  readonly #read: Evaluate<Atom>;

  constructor(path: Expression, fold: Fold, text: string, limit: number) {
    this.step = text;
    this.total = fold.initial;
    this.#fold = fold;
    this.#read = new Evaluator().value(fold.read);
    const plan = new Plan(path, text, [{ expression: fold.read, text }]);
    this.selector = new Selector(plan, this, limit, Projection.of(path, [fold.read]));
  }

  get isSettled(): boolean {
    return this.#fold.isSettled?.(this.total, this.#count) ?? false;
  }

  reset(): void {
    this.total = this.#fold.initial;
    this.#count = 0;
    this.selector.open();
  }

  enter(node: Node, run: Run): void {
    if (node.isMatch) this.#add(node, run);
    // Reading these never has to wait, so none is added twice.
    if (run.blockedOn === undefined) for (const part of matchedParts(node)) this.#add(part, run);
  }

  leave(): void {}

  getNeeds(): Needs {
    return NOTHING;
  }

  #add(node: Node, run: Run): void {
    if (this.isSettled) return;
    run.isForOutput = true;
    const value = this.#read(node, run);
    run.isForOutput = false;
    if (run.blockedOn !== undefined) return;
    this.total = this.#fold.add(this.total, value);
    this.#count++;
  }
}

/** An expression that gives a value and not nodes. Each path in it is followed on its own. */
export class Aggregate {
  readonly #gatherers: Gatherer[] = [];
  readonly #substitutes = new Map<Expression, () => Atom | readonly Node[]>();
  #lists: Node[][] = [];
  readonly #evaluate: Evaluate<Atom>;
  readonly #text: string;
  readonly #limit: number;
  #listed = 0;

  constructor(expression: Expression, text: string, limit: number) {
    this.#text = text;
    this.#limit = limit;
    this.#gather(expression);
    this.#evaluate = new Evaluator(this.#substitutes).value(expression);
  }

  /** The receivers that must be sent a document's events. */
  get receivers(): readonly Receiver[] {
    return this.#gatherers.map(({ selector }) => selector);
  }

  reset(): void {
    for (const gatherer of this.#gatherers) gatherer.reset();
    this.#lists = this.#lists.map(() => []);
    this.#listed = 0;
  }

  /** The value for the document that has just ended. */
  value(): Atom {
    const root = new Node("document", undefined, 0);
    return this.#evaluate(root, new Run(root));
  }

  #gather(expression: Expression): void {
    if (expression.kind !== "call") return;
    const paths = expression.args.filter(({ type }) => type === "nodes");
    const fold = paths.length === 1 ? foldOf(expression) : undefined;
    if (fold) {
      const gatherer = new Gatherer(paths[0], fold, this.#text, this.#limit);
      this.#gatherers.push(gatherer);
      this.#substitutes.set(expression, () => gatherer.total);
      return;
    }
    for (const argument of expression.args) {
      if (argument.type === "nodes") this.#list(argument);
      else this.#gather(argument);
    }
  }

  /** Keeps the text of each node, which is all that a comparison or `string-join` reads. */
  #list(path: Expression): void {
    const index = this.#lists.push([]) - 1;
    const add = (_: Atom, text: Atom): Atom => {
      const node = new Node("text", undefined, 0);
      node.value = copyString(text as string);
      this.#listed += NODE_SIZE + node.value.length;
      if (this.#listed <= this.#limit) return this.#lists[index].push(node);
      const message = `"${this.#text}" needs over ${this.#limit} characters of text at once; select less, or raise \`maxRecordSize\``;
      throw new XmlError("XML_BUFFER_LIMIT", message);
    };
    this.#gatherers.push(new Gatherer(path, { read: TEXT, initial: 0, add }, this.#text, this.#limit));
    this.#substitutes.set(path, () => this.#lists[index]);
  }
}
