import {
  CONTEXT,
  call,
  type Expression,
  type Filter,
  isCall,
  isPositional,
  type Step,
} from "../syntax/expression.ts";
import { converted } from "../syntax/signatures.ts";

// `[last()]` is read as "no other follows", which the next candidate settles, and not only the end of the parent.

/** The predicates before and after a `[last()]`, if that is the one that depends on position. */
function aroundLast(predicates: readonly Expression[]): [Expression[], Expression[]] | undefined {
  const index = predicates.findIndex(isPositional);
  const predicate = predicates[index];
  if (index < 0 || index !== predicates.findLastIndex(isPositional) || !isCall(predicate, "="))
    return undefined;
  const isLast = ["position", "last"].every((name) =>
    predicate.args.some((argument) => isCall(argument, name)),
  );
  return isLast ? [predicates.slice(0, index), predicates.slice(index + 1)] : undefined;
}

function none(step: Step, axis: Step["axis"], predicates: readonly Expression[]): Expression {
  return call("boolean", "not", converted({ ...CONTEXT, steps: [{ ...step, axis, predicates }] }, "boolean"));
}

/** `b[last()]` as `b[not(following-sibling::b)]`. */
export function withoutLast(step: Step): Step {
  const around = step.axis === "child" ? aroundLast(step.predicates) : undefined;
  return around
    ? { ...step, predicates: [...around[0], none(step, "following-sibling", around[0]), ...around[1]] }
    : step;
}

/** `(//b)[last()]` as `//b[not(descendant::b)][not(following::b)]`. */
export function filterWithoutLast(filter: Filter): Expression {
  const { input, predicates, text } = filter;
  const around = aroundLast(predicates);
  if (!around || input.kind !== "path" || input.start !== "root" || input.steps.length !== 1) return filter;
  const [step] = input.steps;
  if (step.axis !== "descendant" || step.predicates.some(isPositional)) return filter;
  const before = [...step.predicates, ...around[0]];
  const isLast = [none(step, "descendant", before), none(step, "following", before)];
  return { ...input, steps: [{ ...step, text, predicates: [...before, ...isLast, ...around[1]] }] };
}
