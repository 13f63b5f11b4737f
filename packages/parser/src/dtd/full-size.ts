import type { Dtd, Entity } from "./dtd.ts";
import { predefinedEntity } from "./predefined.ts";

/** Deeper entities are left out of the reckoning, which keeps the recursion shallow. */
const MAX_DEPTH = 64;
/** A general reference, or the start of markup in which an "&" is only text. */
const GENERAL = /&([-.\w\x80-\uffff]+);|<[!?]/g;
/** A parameter reference, or the start of markup in which a "%" may be only text. */
const PARAMETER = /%([-.\w\x80-\uffff]+);|</g;

/** A lower bound on what expanding an entity adds. It looks no further than the first doubtful markup. */
export function fullSizeOf(entity: Entity, dtd: Dtd, depth: number): number {
  if (entity.fullSize !== undefined || depth >= MAX_DEPTH) return entity.fullSize ?? 0;
  // Set first, so that a circle of entities ends here and is reported when it is expanded.
  entity.fullSize = entity.size;
  let size = entity.size;
  for (const [, name] of (entity.text ?? "").matchAll(entity.isParameter ? PARAMETER : GENERAL)) {
    if (name === undefined) break;
    if (predefinedEntity(name) !== undefined) continue;
    const inner = entity.isParameter ? dtd.parameterEntities.get(name) : dtd.generalEntity(name);
    if (inner !== undefined) size += fullSizeOf(inner, dtd, depth + 1);
  }
  entity.fullSize = size;
  return size;
}
