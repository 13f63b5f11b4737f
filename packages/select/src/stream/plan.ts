import { uniform } from "../evaluate/axes.ts";
import { Evaluator } from "../evaluate/compile.ts";
import { Predicates } from "../evaluate/steps.ts";
import {
  ANY_NODE,
  CONTEXT,
  type Expression,
  isPositional,
  type NodeTest,
  type Path,
  type Step,
  usesLast,
} from "../syntax/expression.ts";
import { ANYWHERE } from "../syntax/steps.ts";
import { filterWithoutLast, withoutLast } from "./last.ts";
import { BEHIND, DOCUMENT, lineagesAlong, type Place, Retention } from "./retention.ts";
import { compileTail, LateMatch } from "./tail.ts";
import type { Reach, Transition } from "./transition.ts";

/** An expression that will be evaluated on each match. */
export interface Reading {
  readonly expression: Expression;
  readonly text: string;
}

/** How an expression that gives nodes is answered as they go by. */
export class Plan {
  /** The transitions that the document node leads to. */
  readonly start: readonly Transition[];
  readonly retention: Retention = new Retention();
  readonly lateMatches: LateMatch[] = [];
  readonly #evaluator = new Evaluator();
  readonly #text: string;
  readonly #readings: readonly Reading[];

  constructor(expression: Expression, text: string, readings: readonly Reading[]) {
    this.#text = text;
    this.#readings = readings;
    this.start = this.#route(expression, undefined);
  }

  /** @param next What its nodes lead to; nothing if they are the matches. */
  #route(given: Expression, next: readonly Transition[] | undefined): readonly Transition[] {
    const expression = given.kind === "filter" ? filterWithoutLast(given) : given;
    if (expression.kind === "union")
      return expression.operands.flatMap((operand) => this.#route(operand, next));
    if (expression.kind === "path" && canStream(expression, next === undefined))
      return this.#path(expression, next);
    if (expression.kind === "filter" && canStream(expression, false)) {
      const step: Step = {
        axis: "self",
        test: ANY_NODE,
        predicates: expression.predicates,
        text: expression.text,
      };
      const lineage = lineageOf(expression.input);
      return this.#route(expression.input, [
        this.#transition("filter", step, lineage, next ?? this.#end(placeOf(lineage))),
      ]);
    }
    // The document node waits for the answer, so nothing has gone by when it is worked out.
    const { all } = this.#evaluator.nodes(expression);
    this.#end({ depth: 0, lineage: [] });
    return [
      transition("tail", { tail: all, text: expression.kind === "filter" ? expression.text : this.#text }),
    ];
  }

  #path({ start, steps }: Path, then: readonly Transition[] | undefined): readonly Transition[] {
    const streamed = steps.slice(0, streamedLength(steps));
    const lineages = lineagesAlong(streamed, typeof start === "object" ? lineageOf(start) : [DOCUMENT]);
    const place = placeOf(lineages[streamed.length]);
    let next =
      streamed.length < steps.length
        ? [this.#tail(steps.slice(streamed.length), place)]
        : (then ?? this.#end(place));
    for (let i = streamed.length - 1; i >= 0; i--) {
      const step = withoutLast(streamed[i]);
      const make = (reach: Reach, isDeep = false): Transition =>
        this.#transition(reach, step, lineages[i + 1], next, isDeep);
      if (step.axis === "child" && streamed[i - 1] === ANYWHERE) {
        next = [make("child", true)];
        i--;
      } else if (step.axis.startsWith("descendant")) {
        next = step.axis === "descendant" ? [make("child", true)] : [make("self"), make("child", true)];
      } else {
        next = [
          make(
            step.axis === "following-sibling" ? "sibling" : (step.axis as Reach),
            step.axis === "following",
          ),
        ];
      }
    }
    return typeof start === "object" ? this.#route(start, next) : next;
  }

  #transition(
    reach: Reach,
    step: Step,
    lineage: readonly NodeTest[],
    next: readonly Transition[],
    isDeep = false,
  ): Transition {
    const { test, predicates, text } = step;
    for (const predicate of predicates) this.retention.note(predicate, placeOf(lineage), text);
    return transition(reach, {
      isDeep,
      test: uniform(test),
      predicates: predicates.length > 0 ? new Predicates(predicates, this.#evaluator.test) : undefined,
      needsSize: predicates.some(usesLast),
      next,
      text,
    });
  }

  #tail(steps: readonly Step[], from: Place): Transition {
    const text = steps.map((step) => (step === ANYWHERE ? "" : step.text)).join("/");
    const end = this.retention.note({ ...CONTEXT, steps }, from, text);
    if (end.depth === BEHIND) this.lateMatches.push(new LateMatch(steps, from.lineage, text));
    this.#end(placeOf(end.lineage));
    return transition("tail", { tail: compileTail(steps, this.#evaluator), text });
  }

  #end(place: Place): readonly Transition[] {
    for (const { expression, text } of this.#readings) this.retention.note(expression, place, text, true);
    return [transition("match", {})];
  }
}

function transition(reach: Reach, fields: Partial<Transition>): Transition {
  const {
    isDeep = false,
    test = uniform(ANY_NODE),
    predicates,
    needsSize = false,
    tail,
    next = [],
    text = "",
  } = fields;
  return { reach, isDeep, test, predicates, needsSize, tail, next, text, lastVisit: 0 };
}

/** A node that is going by. An attribute goes by with its element. */
function placeOf(lineage: readonly NodeTest[]): Place {
  return { depth: lineage[0]?.kind === "attribute" ? 1 : 0, lineage };
}

function lineageOf(expression: Expression): readonly NodeTest[] {
  if (expression.kind === "filter") return lineageOf(expression.input);
  if (expression.kind !== "path") return [];
  const { start, steps } = expression;
  return lineagesAlong(steps, typeof start === "object" ? lineageOf(start) : [DOCUMENT])[steps.length];
}

/** How many of the steps can be followed as nodes go by. Only children can be counted on the way. */
function streamedLength(steps: readonly Step[]): number {
  const first = steps.findIndex(
    ({ axis, predicates }) =>
      axis !== "child" &&
      (predicates.some(isPositional) || !/^(descendant|following|attribute|self)/.test(axis)),
  );
  return first < 0 ? steps.length : first;
}

function canStream(expression: Expression, mayHaveTail: boolean): boolean {
  if (expression.kind === "union") return expression.operands.every((operand) => canStream(operand, false));
  if (expression.kind === "filter") {
    const rewritten = filterWithoutLast(expression);
    return (
      rewritten !== expression ||
      (!expression.predicates.some(usesLast) && canStream(expression.input, false))
    );
  }
  if (expression.kind !== "path") return false;
  const { start, steps } = expression;
  const tail = steps.slice(streamedLength(steps));
  // These go across the document, which is quadratic from each node, but linear from all at once.
  const crosses = ({ axis, predicates }: Step): boolean =>
    /^(following|preceding)$/.test(axis) && !predicates.some(isPositional);
  return (
    (tail.length === 0 || (mayHaveTail && !tail.some(crosses))) &&
    (typeof start !== "object" || canStream(start, false))
  );
}
