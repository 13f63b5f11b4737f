import type { Receiver } from "@x/receiver-core";
import { listing, play, type RecordedEvent } from "../events.ts";
import { violation } from "../rules.ts";
import { lastingDifference } from "./difference.ts";
import { attempt, copy, Destination, type Events, freshOutcome, outcomeOf, type Trial } from "./trial.ts";

/** A stream that the filter has been through before. */
export interface EarlierStream {
  readonly events: Events;
  readonly ending: (typeof ENDINGS)[number];
  /** How many events pass before a failure. */
  readonly length: number;
}

export const ENDINGS = ["its source failed", "its destination failed", "it was closed"] as const;

/** Marks the content of the earlier stream. It is for private use, so no change of case or form touches it. */
const TAINT = "\uF8F0";
const CURE = "reset all state in open(), and call super.open()";

export async function checkReuse(trial: Trial, earlier: EarlierStream): Promise<void> {
  const { stage, events, doubt } = trial;
  const after = `used again after ${earlier.ending}`;
  const use = async (first: Events): Promise<{ filter: Receiver; out: Destination; failure: Error }> => {
    const out = new Destination(first, events);
    const filter = stage(out);
    const failure = await sendEarlier({ ...earlier, events: first }, filter, out);
    out.restart();
    return { filter, out, failure };
  };
  const history = (): string => {
    const sent =
      earlier.ending === "its source failed" ? earlier.events.slice(0, earlier.length) : earlier.events;
    return `\nafter the input${listing(sent)}`;
  };
  const holdsTaint = (lines: string[]): boolean => lines.some((line) => line.includes(TAINT));

  const { filter, out, failure } = await use(earlier.events.map(taint));
  const thrown = await attempt(copy(events), filter);
  if (holdsTaint(out.describe()) && !holdsTaint(await freshOutcome(stage, events)))
    throw violation(`${after}, it sent content of the earlier stream; ${CURE}${history()}`);
  if (thrown && thrown[0] === failure)
    throw violation(`${after}, it threw the earlier stream's failure; ${CURE}${history()}`);

  let breach: string | undefined;
  const difference = await lastingDifference(trial, async () => {
    const { filter, out } = await use(earlier.events);
    const outcome = await outcomeOf(events, filter, out);
    breach = out.rules.violation?.message;
    return outcome;
  });
  if (difference === undefined) return;
  if (breach) throw violation(`${after}, ${breach}; ${CURE}${history()}`);
  doubt(`${after}, it gives another result than when new; ${CURE}${difference}${history()}`);
}

/** Gives the error that the kit fails the stream with, should it come to that. */
async function sendEarlier(earlier: EarlierStream, filter: Receiver, out: Destination): Promise<Error> {
  const { events, ending, length } = earlier;
  if (ending !== "its source failed") {
    if (ending === "its destination failed") out.failAt = length + 2;
    await attempt(copy(events), filter);
    return out.failure;
  }
  const failure = new Error("the source failed");
  try {
    play([["open"], ...copy(events.slice(0, length))], filter);
  } catch (refusal) {
    filter.abort(refusal);
    return failure;
  }
  filter.abort(failure);
  return failure;
}

function taint(event: RecordedEvent): RecordedEvent {
  if (event[0] === "characters" || event[0] === "comment")
    return [event[0], event[1] + TAINT, event[2], event[3]];
  if (event[0] === "processingInstruction") return [event[0], event[1], event[2] + TAINT, event[3], event[4]];
  if (event[0] !== "startElement") return event;
  const attributes = event[1].attributes.map((it) => ({ ...it, value: it.value + TAINT }));
  return [event[0], { ...event[1], attributes }];
}
