import type { Needs } from "@x/receiver-core";
import type { Expression, Step } from "../syntax/expression.ts";
import { ANYWHERE } from "../syntax/steps.ts";
import { TEXTLESS } from "./retention.ts";

/** The local names that some elements have; none for nodes that come with an element; `undefined` if unknown. */
type Names = readonly string[] | undefined;

/**
 * The part of a document that some expressions can tell from the whole: the elements that they name, with their
 * ancestors, and all that is in those whose content they read.
 */
export class Projection {
  readonly needs: Needs;
  /** The local names of the elements whose content is read. */
  readonly wholes: Set<string> = new Set();
  readonly #names = new Set<string>();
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

  private constructor() {
    this.needs = { element: ({ localName }) => this.#names.has(localName) };
  }

  #note(expression: Expression, context: Names, needsText: boolean): Names {
    switch (expression.kind) {
      case "constant":
        return [];
      case "call":
        this.#isEverything ||= expression.name === "id";
        for (const argument of expression.args)
          this.#note(argument, context, !TEXTLESS.test(expression.name));
        return [];
      case "union": {
        const parts = expression.operands.map((operand) => this.#note(operand, context, needsText));
        return parts.includes(undefined) ? undefined : (parts.flat() as string[]);
      }
      case "filter": {
        const input = this.#note(expression.input, context, needsText);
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
          at = leadsToName ? undefined : this.#noteStep(step, at);
        }
        if (needsText) this.#keepWhole(at);
        return at;
      }
    }
  }

  #noteStep(step: Step, from: Names): Names {
    const { axis, predicates } = step;
    const name = nameOf(step);
    let at: Names = [];
    if (name !== undefined) {
      this.#names.add(name);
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

  #keepWhole(names: Names): void {
    this.#isEverything ||= names === undefined;
    for (const name of names ?? []) this.wholes.add(name);
  }
}

function nameOf({ test }: Step): string | undefined {
  return test.kind === "element" ? test.localName : undefined;
}
