import type { ValueConstraint } from "../components.ts";
import { type Atom, checkValue, valueKey } from "../datatypes/check.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { refuseBeside } from "./compilation.ts";

const RULES = {
  element: { both: "src-element.1", valid: "e-props-correct.2", id: "e-props-correct.5" },
  attribute: { both: "src-attribute.1", valid: "a-props-correct.2", id: "a-props-correct.3" },
};

/** The default or fixed value of an element or attribute. */
export function valueConstraintOf(node: SchemaNode, type: SimpleType): ValueConstraint | undefined {
  const text = node.get("fixed") ?? node.get("default");
  if (text === undefined) return undefined;
  const rules = RULES[node.kind as keyof typeof RULES];
  const [isFixed, { namespaces }] = [node.has("fixed"), node.written];
  refuseBeside(node, rules.both, "default", ["fixed"]);
  const which = isFixed ? "fixed" : "default";
  if (type.role === "ID") node.fail(rules.id, `an ID cannot have a ${which} value`);
  const atoms: Atom[] = [];
  const fault = checkValue(type, text, namespaces, atoms);
  if (fault) node.fail(rules.valid, `the ${which} value does not fit the type: ${fault.describe()}`);
  return { text, isFixed, namespaces, key: valueKey(atoms) };
}
