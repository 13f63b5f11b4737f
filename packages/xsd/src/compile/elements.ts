import { Derivation, type ElementDeclaration, type Type } from "../components.ts";
import { isEmptiable } from "../content/particles.ts";
import { ANY_SIMPLE_TYPE } from "../datatypes/simple-type.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { ANY_TYPE, derivesFrom, describeType, textTypeOf } from "../types.ts";
import { type Compilation, declaredName, derivationsOf, refuseBeside } from "./compilation.ts";
import { namedType, typeOf } from "./complex-types.ts";
import { identityConstraintOf } from "./identity-constraints.ts";
import { refuseBareNotation } from "./simple-types.ts";
import { valueConstraintOf } from "./values.ts";

const { extension, restriction, substitution } = Derivation;

export function elementOf(node: SchemaNode, compilation: Compilation): ElementDeclaration {
  return compilation.once(node, "e-props-correct.6", () => {
    refuseBeside(node, "src-element.3", "type", ["simpleType", "complexType"]);
    const head = node.get("substitutionGroup");
    const element: ElementDeclaration = {
      kind: "element",
      name: declaredName(node),
      isNillable: node.isTrue("nillable"),
      isAbstract: node.isTrue("abstract"),
      block: derivationsOf(node, "block", extension | restriction | substitution),
      final: derivationsOf(node, "final", extension | restriction),
      constraints: node.children
        .filter(({ kind }) => !kind.endsWith("Type"))
        .map((it) => identityConstraintOf(it, compilation)),
      type: ANY_TYPE,
      value: undefined,
      head: head === undefined ? undefined : compilation.refer("element", node, head, elementOf),
      substitutes: [],
    };
    if (!node.isGlobal) compilation.localElements.push(element);
    // Its head is ahead of it in the queue.
    compilation.deferred.push(() => finish(element, node, compilation));
    return element;
  });
}

function finish(element: ElementDeclaration, node: SchemaNode, compilation: Compilation): void {
  const { head } = element;
  const text = node.get("type");
  const inline = node.child("simpleType", "complexType");
  let type = inline ? typeOf(inline, compilation) : (head?.type ?? ANY_TYPE);
  if (text !== undefined) type = namedType(node, text, compilation);
  refuseBareNotation(node, type);
  element.type = type;
  if (node.has("default") || node.has("fixed")) {
    if (!canHoldValue(type))
      node.fail(
        "cos-valid-default.2",
        "an element with a default or fixed value needs simple content, or mixed content that may be empty",
      );
    element.value = valueConstraintOf(node, textTypeOf(type) ?? ANY_SIMPLE_TYPE);
  }
  if (head && !derivesFrom(type, head.type, head.final)) {
    const why = derivesFrom(type, head.type)
      ? "is derived in a way that is final for"
      : "is not derived from that of";
    node.fail(
      "e-props-correct.4",
      `<${element.name.localName}> has ${describeType(type)}, which ${why} its head <${head.name.localName}>`,
    );
  }
  for (let ancestor = head; ancestor !== undefined; ancestor = ancestor.head) {
    compilation.spend(node, 1);
    if (mayStandFor(element, ancestor)) ancestor.substitutes.push(element);
  }
}

function canHoldValue(type: Type): boolean {
  if (type.kind === "simple" || type.simpleType) return true;
  return type.isMixed && type.model !== undefined && isEmptiable(type.model.particle);
}

/** Substitution Group OK (Transitive). */
function mayStandFor({ type }: ElementDeclaration, head: ElementDeclaration): boolean {
  let blocked = head.block;
  for (let step: Type | undefined = type; step !== undefined && step !== head.type; step = step.base)
    if (step.base?.kind === "complex") blocked |= step.base.block;
  return (blocked & substitution) === 0 && derivesFrom(type, head.type, blocked);
}
