import { copyLocation, type Location, type Receiver } from "@x/receiver-core";
import type { CanonicalOptions } from "./canonical-receiver.ts";
import { CONTEXT, Comparison, firstUnequalAttribute, type Mismatch, sharedLength } from "./comparison.ts";
import { type PathStep, type Token, Tokenizer } from "./tokenizer.ts";

/** What one document has where the two differ. */
export interface DifferenceSide {
  /** `nothing` is an attribute that this side lacks, or the end of its document. */
  readonly kind:
    | "element"
    | "end-tag"
    | "attribute"
    | "text"
    | "comment"
    | "processing-instruction"
    | "nothing";
  /** The name of an element, or else the content. A long one is cut to the part that differs. */
  readonly value: string;
  /** Where the node starts; for an end tag, where the node before it does. */
  readonly location: Location;
}

/** The first place where two documents differ. */
export interface Difference {
  /** Such as `/order/item[3]/@id`. */
  readonly path: string;
  readonly first: DifferenceSide;
  readonly second: DifferenceSide;
}

/**
 * Reads two sources in step and finds where their canonical forms first differ. Both are read to the end, so
 * that an ill-formed one is always refused. A source must await `drain`: `(out) => parse(stream, out)`.
 */
export async function findDifference(
  first: (receiver: Receiver) => Promise<void>,
  second: (receiver: Receiver) => Promise<void>,
  options: CanonicalOptions = {},
): Promise<Difference | undefined> {
  const comparison = new Comparison();
  const read = async (source: typeof first, side: 0 | 1): Promise<void> => {
    try {
      await source(new Tokenizer(comparison.side(side), options));
    } catch (error) {
      comparison.stop();
      throw error;
    }
  };
  for (const result of await Promise.allSettled([read(first, 0), read(second, 1)])) {
    if (result.status === "rejected") throw result.reason;
  }
  return comparison.mismatch && explain(comparison.mismatch);
}

function explain({ tokens, sharedText }: Mismatch): Difference {
  const [a, b] = tokens;
  const attribute = a.value === b.value ? firstUnequalAttribute(a.tag, b.tag) : undefined;
  const sides = tokens.map((token, i): Pick<DifferenceSide, "kind" | "value"> => {
    if (attribute)
      return {
        kind: attribute.values[i] === undefined ? "nothing" : "attribute",
        value: attribute.values[i] ?? "",
      };
    // One text that stops short of the other is a difference of texts, whatever comes after it.
    if (token.kind === "text") return { kind: "text", value: sharedText + token.value };
    return sharedText !== "" && tokens[1 - i].kind === "text"
      ? { kind: "text", value: sharedText }
      : describe(token);
  });
  const from = Math.max(0, sharedLength(sides[0].value, sides[1].value) - CONTEXT);
  const [first, second] = sides.map(({ kind, value }, i) => {
    const shown = value.slice(from, from + 2 * CONTEXT).toWellFormed();
    const cut = `${from > 0 ? "..." : ""}${shown}${value.length > from + 2 * CONTEXT ? "..." : ""}`;
    return { kind, value: cut, location: copyLocation(tokens[i].location) };
  });
  if (attribute) return { path: `${pathOf(a.step)}/@${attribute.name}`, first, second };
  return { path: pathOf(a.kind === "start" ? a.step?.parent : a.step) || "/", first, second };
}

function describe({ kind, value, step }: Token): Pick<DifferenceSide, "kind" | "value"> {
  if (kind === "start") return { kind: "element", value: step?.name ?? value };
  if (kind === "end") return { kind: "end-tag", value: step?.name ?? value };
  if (kind === "finish") return { kind: "nothing", value };
  if (value.startsWith("<?")) return { kind: "processing-instruction", value: value.slice(2, -2) };
  return { kind: "comment", value: value.slice(4, -3) };
}

function pathOf(last: PathStep | undefined): string {
  let path = "";
  for (let step = last; step !== undefined; step = step.parent) {
    path = `/${step.name}${step.position > 1 ? `[${step.position}]` : ""}${path}`;
  }
  return path;
}
