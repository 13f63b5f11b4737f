import type { Particle } from "../components.ts";
import { describeWildcard } from "../wildcard.ts";

/** Effective Total Range: the least and the most elements that a particle takes. */
export function totalRange({ min, max, term }: Particle): { min: number; max: number } {
  if (term.kind === "element" || term.kind === "wildcard") return { min, max };
  const isChoice = term.kind === "choice" && term.particles.length > 0;
  let [least, most] = [isChoice ? Infinity : 0, 0];
  for (const range of term.particles.map(totalRange)) {
    least = isChoice ? Math.min(least, range.min) : least + range.min;
    most = isChoice ? Math.max(most, range.max) : most + range.max;
  }
  return { min: least && min && least * min, max: most && most * max };
}

export function isEmptiable(particle: Particle): boolean {
  return totalRange(particle).min === 0;
}

export function describeTerm(term: Particle["term"]): string {
  if (term.kind === "element") return `<${term.name.localName}>`;
  return term.kind === "wildcard" ? describeWildcard(term, "element") : `an xs:${term.kind}`;
}
