import type { Receiver } from "./receiver.ts";

/** A filter that still lacks its destination: `(next) => new CommentStripper(next)`. */
export type Stage = (next: Receiver) => Receiver;

/** Joins stages and a destination, left to right in the order that events flow. */
export function pipe(...parts: [...stages: Stage[], destination: Receiver]): Receiver {
  const stages = parts.slice(0, -1) as Stage[];
  return stages.reduceRight((next, stage) => stage(next), parts.at(-1) as Receiver);
}
