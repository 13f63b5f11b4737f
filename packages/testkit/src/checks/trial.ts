import { type Receiver, type Stage, XmlError } from "@x/receiver-core";
import { valueProblem } from "../content.ts";
import { play, type RecordedEvent } from "../events.ts";
import { Recorder } from "../recorder.ts";
import { isViolation, Rules } from "../rules.ts";

export type Events = readonly RecordedEvent[];

/** A filter and one input for it. */
export interface Trial {
  readonly stage: Stage;
  readonly events: Events;
  /** What a new filter once made of it. */
  outcome?: string[];
  /** Reports what may be a fault, or may be the kit's ignorance of what the filter is for. */
  doubt(problem: string): void;
}

/** The end of a pipeline under test. It checks what it gets, can be made to fail, and can take another stream. */
export class Destination extends Recorder {
  readonly failure: Error = new Error("the destination failed");
  rules: Rules;
  /** The call that throws `failure`, counted from 1. */
  failAt: number = Infinity;
  readonly #checksValues: boolean;

  /** A filter is not to blame for illegal values when its `inputs` have some. */
  constructor(...inputs: Events[]) {
    super();
    this.#checksValues = inputs.every((events) => !events.some(valueProblem));
    this.rules = new Rules(this.#checksValues);
  }

  restart(): void {
    this.events.length = 0;
    this.failAt = Infinity;
    this.rules = new Rules(this.#checksValues);
  }

  protected override record(event: RecordedEvent): void {
    super.record(event);
    this.rules.check(event);
    if (this.events.length === this.failAt && event[0] !== "abort") throw this.failure;
  }
}

/** A deep copy of the plain data in an event, so that a filter cannot spoil the generator's own values. */
export function copy<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copy) as Value;
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field)])) as Value;
}

/** Drives a receiver as a source must. */
export async function send(events: Events, filter: Receiver): Promise<void> {
  try {
    play([["open"], ...events], filter);
  } catch (error) {
    filter.abort(error);
    throw error;
  }
  filter.close();
  await filter.drain();
}

/** Sends a stream. What the filter threw is returned, in a list since anything can be thrown. */
export function attempt(events: Events, filter: Receiver): Promise<[error: unknown] | undefined> {
  return send(events, filter).then(
    () => undefined,
    (error) => [error],
  );
}

/** What a stream comes to, as lines to compare: the output, or the kind of failure. */
export async function outcomeOf(events: Events, filter: Receiver, out: Destination): Promise<string[]> {
  const thrown = await attempt(copy(events), filter);
  const error = out.rules.violation ?? thrown?.[0];
  if (isViolation(error)) return [`a breach: ${error.message}`];
  // A message may quote the piece of text that led to it.
  if (thrown) return [`a failure: ${error instanceof XmlError ? error.code : Object(error).name}`];
  return out.describe();
}

/** The outcome in a new filter. */
export function freshOutcome(stage: Stage, events: Events): Promise<string[]> {
  const out = new Destination(events);
  return outcomeOf(events, stage(out), out);
}
