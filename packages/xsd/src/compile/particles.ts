import type { ModelGroup, Particle } from "../components.ts";
import { findInconsistent, findRivals, hasDistinctNames } from "../constraints/attribution.ts";
import { RestrictionCheck } from "../constraints/particle-restriction.ts";
import { termOf } from "../content/content-model.ts";
import { describeTerm } from "../content/particles.ts";
import { NEEDS_1_1, type SchemaNode } from "../read/schema-node.ts";
import { modelGroup } from "../types.ts";
import { type Compilation, refuseBeside } from "./compilation.ts";
import { elementOf } from "./elements.ts";
import { wildcardOf } from "./wildcards.ts";

const NOT_BESIDE_REF =
  "type nillable default fixed form block simpleType complexType key keyref unique".split(" ");

/** What may occur no times is no particle, though it must be sound. */
export function particleOf(node: SchemaNode, compilation: Compilation): Particle | undefined {
  const most = node.get("maxOccurs") ?? "1";
  const min = Math.abs(Number(node.get("minOccurs") ?? 1));
  const max = most === "unbounded" ? Infinity : Number(most);
  if (min > max)
    node.fail("p-props-correct.2.1", `minOccurs is ${min}, which is more than maxOccurs, ${max}`);
  const term = termIn(node, compilation);
  if (term.kind === "all" && (max !== 1 || /^(sequence|choice)$/.test(node.parent?.kind ?? "")))
    node.fail("cos-all-limited.1.2", "an xs:all group must be the whole content of a type, once");
  return max === 0 ? undefined : { min, max, term };
}

function termIn(node: SchemaNode, compilation: Compilation): Particle["term"] {
  const reference = node.get("ref");
  if (node.kind === "any") return wildcardOf(node);
  if (node.kind === "group") return compilation.refer("group", node, reference as string, namedGroupOf);
  if (node.kind !== "element") return groupOf(node, compilation);
  if (node.has("name") === node.has("ref"))
    node.fail("src-element.2.1", "xs:element needs either name or ref");
  refuseBeside(node, "src-element.2.2", "ref", NOT_BESIDE_REF);
  return reference === undefined
    ? elementOf(node, compilation)
    : compilation.refer("element", node, reference, elementOf);
}

function groupOf(node: SchemaNode, compilation: Compilation): ModelGroup {
  return compilation.once(node, "mg-props-correct.2", () =>
    modelGroup(
      node.kind as ModelGroup["kind"],
      node.children.flatMap((child) => particleOf(child, compilation) ?? []),
    ),
  );
}

export function namedGroupOf(node: SchemaNode, compilation: Compilation): ModelGroup {
  return compilation.once(node, "mg-props-correct.2", () => {
    const term = groupOf(node.children[0], compilation);
    if (node.replaced && !node.descendants().some((reference) => reference.replaced)) {
      const replaced = namedGroupOf(node.replaced, compilation);
      compilation.spend(node, term.size + replaced.size);
      compilation.checks.push(() => {
        const check = new RestrictionCheck(compilation.meter(node));
        const breach = check.breachOf({ min: 1, max: 1, term }, { min: 1, max: 1, term: replaced });
        if (breach)
          node.fail("src-redefine.6.2.2", `the redefinition must restrict the group, but ${breach.problem}`);
      });
    }
    return term;
  });
}

/** Holds the whole content of a type to the rules that keep it from being ambiguous. */
export function checkContent(
  node: SchemaNode,
  particle: Particle<ModelGroup>,
  compilation: Compilation,
): void {
  compilation.spend(node, particle.term.size);
  compilation.limitNesting(node, particle.term.depth);
  compilation.checks.push(() => {
    if (hasDistinctNames(particle.term)) return;
    const [root, spend] = [termOf(particle), compilation.meter(node)];
    const twice = findInconsistent(root, spend);
    if (twice)
      node.fail(
        "cos-element-consistent",
        `this content has ${describeTerm(twice)} with two types; give both the same named type`,
      );
    const rivals = findRivals(root, spend);
    if (rivals === undefined) return;
    const [one, other] = rivals.map(describeTerm);
    const note =
      rivals[0].kind === rivals[1].kind ? "" : `; letting the element win over the wildcard ${NEEDS_1_1}`;
    node.fail(
      "cos-nonambig",
      `this content is ambiguous: at one point, an element could match both ${one} and ${one === other ? "another " : ""}${other}${note}`,
    );
  });
}
