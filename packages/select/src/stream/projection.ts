import type { Needs } from "@x/receiver-core";
import { OF_FIRST } from "../evaluate/node-functions.ts";
import { type Expression, lastPositionOf, type Step } from "../syntax/expression.ts";
import { ANYWHERE } from "../syntax/steps.ts";
import { TEXTLESS } from "./retention.ts";

/** The local names that some elements have; none for nodes that come with an element; `undefined` if unknown. */
type Names = readonly string[] | undefined;

/** What the elements of one name are to the expressions. */
interface Role {
  /** Whether their content is read. */
  isWhole: boolean;
  /** How many are needed in each element that `restarts` the count, as one is for `(.//b)[1]`; and how many have come. */
  quota: number;
  count: number;
  restarts: boolean;
}

/** Further names with a quota are needed without end, which bounds the number of different needs. */
const MAX_QUOTAS = 8;

/**
 * The part of a document that some expressions can tell from the whole: the elements that they name, with their
 * ancestors, and all that is in those whose content they read.
 */
export class Projection {
  readonly #roles = new Map<string, Role>();
  readonly #counted: Role[] = [];
  /** A bit for each of those that has met its quota, and the needs for each such number. */
  #met = 0;
  readonly #needs: Needs[] = [];
  #isEverything = false;

  /**
   * There is none if too little is known.
   * @param readings What is read from each match.
   */
  static of(path: Expression, readings: readonly Expression[]): Projection | undefined {
    const projection = new Projection();
    const matches = projection.#note(path, undefined, false);
    for (const reading of readings) projection.#note(reading, matches, true);
    return projection.#isEverything ? undefined : projection;
  }

  get needs(): Needs {
    return this.#needs[this.#met] ?? this.#needsWithout(this.#met);
  }

  /** Takes an element that has come, and tells whether all that is in it is needed. */
  enter(localName: string): boolean {
    const role = this.#roles.get(localName);
    if (role === undefined) return false;
    if (++role.count === role.quota) this.#met |= 1 << this.#counted.indexOf(role);
    if (role.restarts) {
      for (let i = 0; i < this.#counted.length; i++) this.#counted[i].count = 0;
      this.#met = 0;
    }
    return role.isWhole;
  }

  #needsWithout(met: number): Needs {
    const done = this.#counted.filter((_, i) => met & (1 << i));
    const isNeeded = (role: Role | undefined): boolean => role !== undefined && !done.includes(role);
    this.#needs[met] = { element: ({ localName }) => isNeeded(this.#roles.get(localName)) };
    return this.#needs[met];
  }

  #roleOf(name: string): Role {
    const role = this.#roles.get(name) ?? { isWhole: false, quota: 0, count: 0, restarts: false };
    this.#roles.set(name, role);
    return role;
  }

  /** @param enough How many of its first nodes are looked at. */
  #note(expression: Expression, context: Names, needsText: boolean, enough = Infinity): Names {
    switch (expression.kind) {
      case "constant":
        return [];
      case "call": {
        const { name, args } = expression;
        const read = name === "boolean" || Object.hasOwn(OF_FIRST, name) ? 1 : Infinity;
        this.#isEverything ||= name === "id";
        for (const argument of args) this.#note(argument, context, !TEXTLESS.test(name), read);
        return [];
      }
      case "union": {
        const parts = expression.operands.map((operand) => this.#note(operand, context, needsText));
        return parts.includes(undefined) ? undefined : (parts.flat() as string[]);
      }
      case "filter": {
        const input = this.#note(
          expression.input,
          context,
          needsText,
          lastPositionOf(expression.predicates[0]),
        );
        for (const predicate of expression.predicates) this.#note(predicate, input, false);
        return input;
      }
      default: {
        const { start, steps } = expression;
        let at = start === "root" ? undefined : context;
        if (typeof start === "object") at = this.#note(start, context, false);
        for (const [i, step] of steps.entries()) {
          // Wherever a named child is, its parent comes too.
          const leadsToName = step === ANYWHERE && steps[i + 1]?.axis === "child" && nameOf(steps[i + 1]);
          const isOnlyStep = start === "context" && steps.length === 1;
          at = leadsToName ? undefined : this.#noteStep(step, at, isOnlyStep ? enough : Infinity);
        }
        if (needsText) this.#keepWhole(at);
        return at;
      }
    }
  }

  #noteStep(step: Step, from: Names, enough: number): Names {
    const { axis, predicates } = step;
    const name = nameOf(step);
    let at: Names = [];
    if (name !== undefined) {
      this.#need(this.#roleOf(name), from, isCountable(step) ? enough : Infinity);
      at = [name];
    } else if (axis === "self") {
      at = from;
    } else if (/^(parent|ancestor)/.test(axis)) {
      at = undefined;
    } else if (/^(child|descendant)/.test(axis)) {
      this.#keepWhole(from);
    } else {
      this.#isEverything ||= axis !== "attribute" && axis !== "namespace";
    }
    for (const predicate of predicates) this.#note(predicate, at, false);
    return at;
  }

  #need(role: Role, within: Names, enough: number): void {
    const hasRoom = this.#counted.includes(role) || this.#counted.length < MAX_QUOTAS;
    role.quota = Math.max(role.quota, within?.length && hasRoom ? Math.max(1, Math.ceil(enough)) : Infinity);
    if (role.quota === Infinity) return;
    if (!this.#counted.includes(role)) this.#counted.push(role);
    for (const name of within ?? []) this.#roleOf(name).restarts = true;
  }

  #keepWhole(names: Names): void {
    this.#isEverything ||= names === undefined;
    for (const name of names ?? []) this.#roleOf(name).isWhole = true;
  }
}

function nameOf({ test }: Step): string | undefined {
  return test.kind === "element" ? test.localName : undefined;
}

/** Whether a step selects every element of its local name that comes within its context. */
function isCountable({ axis, test, predicates }: Step): boolean {
  return (
    axis === "descendant" && predicates.length === 0 && test.uri === undefined && test.prefix === undefined
  );
}
