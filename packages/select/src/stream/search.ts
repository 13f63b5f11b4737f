import {
  copyString,
  expandedName,
  type Needs,
  type NodeName,
  type Receiver,
  XmlError,
} from "@x/receiver-core";
import { creatingAttributes } from "../evaluate/missing.ts";
import type { PathOptions } from "../options.ts";
import type { Atom, Expression } from "../syntax/expression.ts";
import { readExpression } from "../syntax/reader.ts";
import { shorten } from "../syntax/scanner.ts";
import { Aggregate } from "./aggregate.ts";
import { limitOf } from "./holdings.ts";
import type { Listener } from "./listener.ts";
import { NOTHING } from "./needs.ts";
import { Plan, type Reading } from "./plan.ts";
import { Projection } from "./projection.ts";
import { Selector } from "./selector.ts";
import { Valuer } from "./valuer.ts";

const MAX_NAMES = 50;
const MAX_NAMESPACES = 10;

/** What a path has found so far. */
export interface MatchSummary {
  readonly count: number;
  /** Matches inside another match. They are part of that one, and not counted in `count`. */
  readonly nested: number;
  /** The first 50 element names before the first match, `Q{uri}local` if they have a namespace. */
  readonly namesSeen: readonly string[];
  /**
   * Present only if an unprefixed element name of the path matched in more than one namespace: their URIs, up to
   * 10 for each such name, with `""` for none.
   */
  readonly namespaces?: readonly string[];
}

/** What a search does with what it finds. */
export interface Consumer {
  readonly listener: Listener;
  readonly readings?: readonly Reading[];
  /** All that is read from each match, if nothing outside the matches is used. */
  readonly uses?: readonly Expression[];
  readonly createsAttributes?: boolean | undefined;
  /** Takes the value of an expression that gives no nodes. Without it, such an expression is refused. */
  readonly onValue?: ((value: Atom) => void) | undefined;
}

/** An expression at work on a stream, and the tally of what it has found. */
export class Search {
  /** Takes the stream's events, and its `close` or `abort`. */
  readonly input: Receiver;
  count = 0;
  nested = 0;
  readonly #namesSeen = new Set<string>();
  #lastSeen = new WeakSet<NodeName>();
  #unseen: Needs | undefined;
  /** The namespaces that each unprefixed name has matched in. */
  readonly #namespaces = new Map<string, Set<string>>();

  constructor(
    path: string,
    options: PathOptions,
    { listener, readings = [], uses, onValue, createsAttributes }: Consumer,
  ) {
    const [expression, limit] = [readExpression(path, options, "anywhere"), limitOf(options)];
    if (expression.type === "nodes") {
      const plan = new Plan(createsAttributes ? creatingAttributes(expression) : expression, path, readings);
      this.input = new Selector(
        plan,
        listener,
        limit,
        uses && Projection.of(expression, uses),
        (localName, uri) => this.#noteNamespace(localName, uri),
      );
    } else if (onValue !== undefined) {
      this.input = new Valuer(new Aggregate(expression, path, limit), onValue);
    } else {
      throw new XmlError(
        "XPST0003",
        `the path "${shorten(path)}" gives a ${expression.type}, but nodes are needed here`,
      );
    }
  }

  get summary(): MatchSummary {
    const summary = { count: this.count, nested: this.nested, namesSeen: [...this.#namesSeen] };
    const mixed = new Set([...this.#namespaces.values()].flatMap((uris) => (uris.size > 1 ? [...uris] : [])));
    return mixed.size === 0 ? summary : { ...summary, namespaces: [...mixed] };
  }

  reset(): void {
    this.count = this.nested = 0;
    this.#namesSeen.clear();
    this.#lastSeen = new WeakSet();
    this.#unseen = undefined;
    this.#namespaces.clear();
    this.input.open();
  }

  /** Notes the name of an element that is no match. */
  see(name: NodeName): void {
    if (this.count > 0 || this.#namesSeen.size >= MAX_NAMES || this.#lastSeen.has(name)) return;
    this.#lastSeen.add(name);
    if (this.#namesSeen.size < this.#namesSeen.add(listed(name)).size) this.#unseen = undefined;
  }

  /** The elements that `see` has yet to be told of. */
  get needs(): Needs {
    if (this.count > 0 || this.#namesSeen.size >= MAX_NAMES) return NOTHING;
    this.#unseen ??= { element: (name) => !this.#namesSeen.has(listed(name)) };
    return this.#unseen;
  }

  #noteNamespace(localName: string, uri: string): void {
    if (this.#namespaces.get(localName)?.has(uri)) return;
    const uris = this.#namespaces.get(localName) ?? new Set<string>();
    if (uris.size < MAX_NAMESPACES) this.#namespaces.set(localName, uris.add(copyString(uri)));
  }
}

function listed(name: NodeName): string {
  return name.uri === "" ? name.localName : expandedName(name);
}
