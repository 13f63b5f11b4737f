import type { AttributeSet } from "../components.ts";
import { keyOf } from "../names.ts";
import { derivesFrom, describeType } from "../types.ts";
import { ANYTHING_LAX, allows, isLaxer, isSubset } from "../wildcard.ts";
import type { Breach } from "./particle-restriction.ts";

/** Derivation Valid (Restriction, Complex), clauses 2 to 4. */
export function attributeBreachOf(derived: AttributeSet, base: AttributeSet): Breach | undefined {
  const breach = (clause: string, problem: string): Breach => ({
    code: `derivation-ok-restriction.${clause}`,
    problem,
  });
  const left = new Map(base.uses.map((use) => [keyOf(use.name), use]));
  for (const { name, isRequired, type, value } of derived.uses) {
    const [inherited, subject] = [left.get(keyOf(name)), `the attribute ${name.localName}`];
    left.delete(keyOf(name));
    if (inherited === undefined) {
      if (base.wildcard && allows(base.wildcard, name.uri)) continue;
      return breach("2.2", `the base does not allow ${subject}`);
    }
    if (inherited.isRequired && !isRequired) return breach("2.1.1", `${subject} must stay required`);
    if (!derivesFrom(type, inherited.type))
      return breach(
        "2.1.2",
        `${subject} has ${describeType(type)}, which is no restriction of ${describeType(inherited.type)}`,
      );
    if (inherited.value?.isFixed && !(value?.isFixed && value.key === inherited.value.key))
      return breach("2.1.3", `${subject} must keep the fixed value "${inherited.value.text}"`);
  }
  const required = [...left.values()].find((use) => use.isRequired);
  if (required) return breach("3", `the attribute ${required.name.localName} must stay required`);
  const { wildcard } = derived;
  if (wildcard === undefined) return undefined;
  if (base.wildcard === undefined) return breach("4.1", "it has an xs:anyAttribute, and the base has none");
  if (!isSubset(wildcard, base.wildcard))
    return breach("4.2", "its xs:anyAttribute allows more namespaces than the base's");
  if (base.wildcard === ANYTHING_LAX || !isLaxer(wildcard, base.wildcard)) return undefined;
  return breach("4.3", `processContents="${wildcard.process}" is laxer than "${base.wildcard.process}"`);
}
