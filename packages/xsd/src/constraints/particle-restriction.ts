import { Derivation, type ElementDeclaration, type ModelGroup, type Particle } from "../components.ts";
import { describeTerm, isEmptiable, totalRange } from "../content/particles.ts";
import { isSameName } from "../names.ts";
import { derivesFrom, describeType, modelGroup } from "../types.ts";
import { ANYTHING_LAX, allows, isLaxer, isSubset, type Wildcard } from "../wildcard.ts";

export interface Breach {
  readonly code: string;
  readonly problem: string;
  /** Whether the two were meant for each other, so that this says more than "nothing matches". */
  readonly isTelling?: boolean;
}

type Range = Pick<Particle, "min" | "max">;
type Group = Particle<ModelGroup>;

const { extension, list, union } = Derivation;

/** Particle Valid (Restriction), whose cases have the names that the specification gives them. */
export class RestrictionCheck {
  readonly #spend: (steps: number) => void;
  /** The choices that stand for substitution groups, which have no order. */
  readonly #unordered = new Set<ModelGroup>();

  constructor(spend: (steps: number) => void) {
    this.#spend = spend;
  }

  breachOf(derived: Particle, base: Particle): Breach | undefined {
    const [narrow, wide] = [this.#simplify(derived), this.#simplify(base)];
    if (isVoid(narrow)) return isEmptiable(base) ? undefined : leftOut("cos-particle-restrict", wide);
    return this.#compare(narrow, wide);
  }

  /** Without pointless groups, and with a choice for each head of a substitution group. */
  #simplify(particle: Particle): Particle {
    const { min, max, term } = particle;
    if (term.kind === "wildcard") return particle;
    if (term.kind === "element") {
      if (term.substitutes.length === 0) return particle;
      this.#spend(term.substitutes.length);
      const choice = modelGroup(
        "choice",
        [term, ...term.substitutes].map((it) => ({ min: 1, max: 1, term: it })),
      );
      this.#unordered.add(choice);
      return { min, max, term: choice };
    }
    const members = term.particles
      .map((member) => this.#simplify(member))
      .filter((member) => !isVoid(member));
    if (members.length === 1 && isOnce(particle)) return members[0];
    const isPointless = (member: Particle): member is Group =>
      isOnce(member) && member.term.kind === term.kind;
    const group = modelGroup(
      term.kind,
      members.flatMap((it) => (isPointless(it) ? it.term.particles : [it])),
    );
    if (members.some((it) => isPointless(it) && this.#unordered.has(it.term))) this.#unordered.add(group);
    return { min, max, term: group };
  }

  #compare(derived: Particle, base: Particle): Breach | undefined {
    this.#spend(1);
    const [narrow, wide] = [derived.term, base.term];
    if (wide.kind === "wildcard") return this.#underWildcard(derived, base, wide);
    if (narrow.kind === "element") {
      if (wide.kind === "element") return nameAndType(derived as Particle<ElementDeclaration>, base, wide);
      // RecurseAsIfGroup
      return this.#compare({ min: 1, max: 1, term: modelGroup(wide.kind, [derived]) }, base);
    }
    if (narrow.kind === wide.kind) return this.#recurse(derived as Group, base as Group);
    if (narrow.kind === "sequence" && wide.kind === "all")
      return this.#recurseUnordered(derived as Group, base as Group);
    if (narrow.kind === "sequence" && wide.kind === "choice")
      return this.#mapAndSum(derived as Group, base as Group);
    return {
      code: "cos-particle-restrict.2",
      problem: `${describeTerm(narrow)} cannot restrict ${describeTerm(wide)}`,
    };
  }

  /** NSCompat, NSSubset and NSRecurseCheckCardinality. */
  #underWildcard(derived: Particle, range: Range, wildcard: Wildcard): Breach | undefined {
    const { term } = derived;
    const outside = (code: string): Breach => ({
      code,
      problem: `${describeTerm(term)} is not within ${describeTerm(wildcard)}`,
    });
    if (term.kind === "element")
      return allows(wildcard, term.name.uri)
        ? rangeBreach("rcase-NSCompat.2", derived, range)
        : outside("rcase-NSCompat.1");
    if (term.kind === "wildcard") {
      if (!isSubset(term, wildcard)) return outside("rcase-NSSubset.2");
      if (wildcard === ANYTHING_LAX || !isLaxer(term, wildcard))
        return rangeBreach("rcase-NSSubset.1", derived, range);
      return {
        code: "rcase-NSSubset.3",
        problem: `processContents="${term.process}" is laxer than "${wildcard.process}"`,
      };
    }
    for (const member of term.particles) {
      const breach = this.#underWildcard(member, { min: 0, max: Infinity }, wildcard);
      if (breach) return breach;
    }
    return rangeBreach("rcase-NSRecurseCheckCardinality.2", { term, ...totalRange(derived) }, range);
  }

  /** Recurse, and for choices RecurseLax. */
  #recurse(derived: Group, base: Group): Breach | undefined {
    const isChoice = base.term.kind === "choice";
    const rule = isChoice ? "rcase-RecurseLax" : "rcase-Recurse";
    const isUnordered = this.#unordered.has(base.term) || this.#unordered.has(derived.term);
    const { particles } = base.term;
    const mayPass = (particle: Particle): boolean => isChoice || isEmptiable(particle);
    let at = 0;
    for (const member of derived.term.particles) {
      const found = this.#find(member, particles, isUnordered ? 0 : at, mayPass, `${rule}.2`);
      if (typeof found !== "number") return found;
      at = found + 1;
    }
    const needed = particles.slice(at).find((particle) => !mayPass(particle));
    return needed ? leftOut(`${rule}.2`, needed) : rangeBreach(`${rule}.1`, derived, base);
  }

  #recurseUnordered(derived: Group, base: Group): Breach | undefined {
    const left = [...base.term.particles];
    for (const member of derived.term.particles) {
      const found = this.#find(member, left, 0, () => true, "rcase-RecurseUnordered.2");
      if (typeof found !== "number") return found;
      left.splice(found, 1);
    }
    const needed = left.find((particle) => !isEmptiable(particle));
    return needed
      ? leftOut("rcase-RecurseUnordered.2", needed)
      : rangeBreach("rcase-RecurseUnordered.1", derived, base);
  }

  #mapAndSum({ min, max, term }: Group, base: Group): Breach | undefined {
    for (const member of term.particles) {
      const found = this.#find(member, base.term.particles, 0, () => true, "rcase-MapAndSum.1");
      if (typeof found !== "number") return found;
    }
    const { length } = term.particles;
    return rangeBreach("rcase-MapAndSum.2", { min: min * length, max: max * length, term }, base);
  }

  /** The index of the first candidate that `member` restricts. */
  #find(
    member: Particle,
    candidates: readonly Particle[],
    start: number,
    mayPass: (particle: Particle) => boolean,
    code: string,
  ): number | Breach {
    let telling: Breach | undefined;
    for (let at = start; at < candidates.length; at++) {
      const breach = this.#compare(member, candidates[at]);
      if (breach === undefined) return at;
      if (breach.isTelling) telling ??= breach;
      if (!mayPass(candidates[at]))
        return (
          telling ?? {
            code,
            problem: `${describeTerm(member.term)} stands where the base requires ${describeTerm(candidates[at].term)}`,
          }
        );
    }
    return (
      telling ?? { code, problem: `the base has nothing at that place for ${describeTerm(member.term)}` }
    );
  }
}

function isOnce({ min, max }: Particle): boolean {
  return min === 1 && max === 1;
}

function isVoid({ term }: Particle): boolean {
  return "particles" in term && term.particles.length === 0;
}

function leftOut(code: string, { term }: Particle): Breach {
  return { code, problem: `it leaves out ${describeTerm(term)}, which the base requires` };
}

function rangeBreach(code: string, derived: Particle, base: Range): Breach | undefined {
  if (derived.min >= base.min && derived.max <= base.max) return undefined;
  const times = ({ min, max }: Range): string => `${min} to ${max === Infinity ? "unbounded" : max}`;
  const problem = `${describeTerm(derived.term)} may occur ${times(derived)} times, but in the base ${times(base)}`;
  return { code, problem, isTelling: true };
}

function nameAndType(
  derived: Particle<ElementDeclaration>,
  range: Range,
  base: ElementDeclaration,
): Breach | undefined {
  const { term } = derived;
  if (!isSameName(term.name, base.name))
    return {
      code: "rcase-NameAndTypeOK.1",
      problem: `the base has ${describeTerm(base)} in the place of this ${describeTerm(term)}`,
    };
  const breach = (clause: number, problem: string): Breach => ({
    code: `rcase-NameAndTypeOK.${clause}`,
    problem: `${describeTerm(term)} ${problem}`,
    isTelling: true,
  });
  if (term.isNillable && !base.isNillable) return breach(2, "is nillable, but not in the base");
  if (base.value?.isFixed && !(term.value?.isFixed && term.value.key === base.value.key))
    return breach(4, `must keep the fixed value "${base.value.text}"`);
  if (term.constraints.some((constraint) => !base.constraints.includes(constraint)))
    return breach(5, "has an identity constraint that it lacks in the base");
  if (base.block & ~term.block) return breach(6, "must block all that it blocks in the base");
  if (!derivesFrom(term.type, base.type, extension | list | union))
    return breach(7, `has ${describeType(term.type)}, which is no restriction of ${describeType(base.type)}`);
  return rangeBreach("rcase-NameAndTypeOK.3", derived, range);
}
