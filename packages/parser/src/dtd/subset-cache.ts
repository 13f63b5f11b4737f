import type { Notation } from "@x/receiver-core";
import type { ExternalText } from "../external/external-text.ts";
import type { Externals } from "../external/externals.ts";
import type { EntityRequest } from "../options.ts";
import type { Context } from "../scan/context.ts";
import type { UnparsedEntity } from "./declarations.ts";
import type { Declared } from "./dtd.ts";

/** All that came of reading an external subset with nothing declared before it. */
export interface Reading {
  readonly declared: Declared;
  readonly notations: readonly Notation[];
  readonly unparsedEntities: readonly UnparsedEntity[];
  /** The external parameter entities that it read, in order. */
  readonly parts: readonly (readonly [EntityRequest, ExternalText])[];
  /** What its entities counted against the expansion limit. */
  readonly expanded: number;
}

/** The last reading of each subset, for as long as a resolver keeps the object that it came from. */
const readings = /* @__PURE__ */ new WeakMap<ExternalText, { reading: Reading; conditions: unknown[] }>();

/** Whatever a reading depends on, apart from its texts. */
function conditionsOf({ limits, options, dtd }: Context): unknown[] {
  return [...Object.values(limits), options.entities, dtd.isStandalone, dtd.allowsControls];
}

export function remember(context: Context, subset: ExternalText, reading: Reading): void {
  readings.set(subset, { reading, conditions: conditionsOf(context) });
}

/** An earlier reading, if a new one would come to the same. This resolver is asked for each part, as it would be then. */
export function* recall(context: Context, subset: ExternalText): Generator<void, Reading | undefined> {
  const externals = context.externals as Externals;
  const { reading, conditions = [] } = readings.get(subset) ?? {};
  if (reading === undefined || conditionsOf(context).some((it, i) => it !== conditions[i])) return undefined;
  // For later documents of one input, nothing is expanded again.
  const expanded = externals.hasRead(subset) ? 0 : reading.expanded;
  // Beyond the threshold, the verdict depends on the size of the document.
  if (expanded > 0 && context.expanded + expanded > context.limits.expansionThreshold) return undefined;
  try {
    for (const [request, text] of reading.parts)
      if ((yield* externals.fetch(request)) !== text) return undefined;
  } catch {
    // A new reading meets the same failure, and knows its place.
    return undefined;
  }
  context.expanded += expanded;
  externals.countAsInput(subset);
  for (const [, text] of reading.parts) externals.countAsInput(text);
  return reading;
}
