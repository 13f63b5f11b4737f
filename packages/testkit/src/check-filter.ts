import { type Receiver, type Stage, XmlError } from "@x/receiver-core";
import fc, { type Arbitrary } from "fast-check";
import { documents } from "./arbitraries.ts";
import { ContractChecker, violation } from "./contract-checker.ts";
import { describeEvents, play, type RecordedEvent } from "./events.ts";

/** What {@link checkFilter} tries. */
export interface CheckFilterOptions {
  /** The streams to send, all of which the filter must accept. `documents()` by default. */
  readonly inputs?: Arbitrary<RecordedEvent[]> | undefined;
  /** How many. 100 by default. */
  readonly runs?: number | undefined;
  /** The same seed tries the same streams. */
  readonly seed?: number | undefined;
}

/**
 * Holds a filter to the contract: it sends a well-formed stream, gives the same result however text is cut,
 * passes `close`, `abort` and `drain` on, and changes no event in place. Rejects with the broken rule and the
 * smallest input that shows it.
 */
export async function checkFilter(stage: Stage, options: CheckFilterOptions = {}): Promise<void> {
  const { inputs = documents(), runs = 100, seed = 1 } = options;
  const property = fc.asyncProperty(inputs, fc.nat(), async (events, position) => {
    await checkContent(stage, events);
    await checkAbort(stage, events.slice(0, position % (events.length + 1)));
    await checkFailingDestination(stage, events, position);
    await checkDrain(stage, events);
  });
  const { failed, counterexample, errorInstance } = await fc.check(property, { numRuns: runs, seed });
  if (!failed) return;
  const isViolation = errorInstance instanceof XmlError && errorInstance.code === "XML_CONTRACT";
  const problem = isViolation ? errorInstance.message : `it threw ${errorInstance}`;
  const input = describeEvents(counterexample?.[0] ?? []).join("\n  ");
  throw new XmlError(
    "XML_CONTRACT",
    `the filter breaks the contract: ${problem}\nfor the input\n  ${input}`,
    {
      cause: errorInstance,
    },
  );
}

/** Drives a receiver as a source must. */
async function send(events: readonly RecordedEvent[], filter: Receiver): Promise<void> {
  try {
    play([["open"], ...events], filter);
  } catch (error) {
    filter.abort(error);
    throw error;
  }
  filter.close();
  await filter.drain();
}

async function outputOf(stage: Stage, events: readonly RecordedEvent[]): Promise<string> {
  const out = new ContractChecker();
  await send(events, stage(out));
  out.assertEnded();
  if (out.events.at(-1)?.[0] !== "close") throw violation("close was passed on as abort");
  return out.describe().join("\n");
}

/** A deep copy of the plain data in an event, so that a filter cannot spoil the generator's own values. */
function copy<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copy) as Value;
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype)
    return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, copy(field)])) as Value;
}

function snapshot(events: readonly RecordedEvent[]): string {
  return fc.stringify(events);
}

async function checkContent(stage: Stage, events: readonly RecordedEvent[]): Promise<void> {
  const given = copy(events);
  const whole = await outputOf(stage, given);
  if (snapshot(given) !== snapshot(events))
    throw violation("it changed an event in place; send a copy instead");
  const cut = copy(events).flatMap((event): RecordedEvent[] =>
    event[0] === "characters" && event[1] !== ""
      ? event[1].split("").map((unit) => ["characters", unit, event[2], event[3]])
      : [event],
  );
  const dependsOnCuts = "its result depends on where text is cut";
  const inPieces = await outputOf(stage, cut).catch((error) => {
    throw violation(`${dependsOnCuts} (${error})`);
  });
  if (inPieces !== whole) throw violation(dependsOnCuts);
}

async function checkAbort(stage: Stage, events: readonly RecordedEvent[]): Promise<void> {
  const out = new ContractChecker();
  const reason = new Error("the source failed");
  play([["open"], ...copy(events), ["abort", reason]], stage(out));
  const last = out.events.at(-1);
  if (last?.[0] !== "abort" || last[1] !== reason) throw violation("abort was not passed on with its reason");
  out.assertEnded();
}

async function checkFailingDestination(
  stage: Stage,
  events: readonly RecordedEvent[],
  position: number,
): Promise<void> {
  const failure = new Error("the destination failed");
  const failAt = 2 + (position % (events.length + 1));
  const out = new (class extends ContractChecker {
    protected override record(event: RecordedEvent): void {
      super.record(event);
      if (this.events.length === failAt && event[0] !== "abort") throw failure;
    }
  })();
  const isReported = await send(copy(events), stage(out)).then(
    () => false,
    () => true,
  );
  if (out.events.length >= failAt && !isReported) throw violation("it hid a failure of its destination");
  out.assertEnded();
}

async function checkDrain(stage: Stage, events: readonly RecordedEvent[]): Promise<void> {
  let release = (): void => {};
  const full = new Promise<void>((resolve) => {
    release = resolve;
  });
  const filter = stage(Object.assign(new ContractChecker(), { drain: () => full }));
  const waits = async (): Promise<boolean> => {
    let isPending = true;
    const settle = (): void => {
      isPending = false;
    };
    Promise.resolve(filter.drain()).then(settle, settle);
    await new Promise((resolve) => setTimeout(resolve));
    return isPending;
  };
  play([["open"], ...copy(events)], filter);
  const waitsMidway = await waits();
  filter.close();
  const waitsAtEnd = await waits();
  release();
  await filter.drain();
  if (!waitsMidway || !waitsAtEnd)
    throw violation("drain was not passed on: it did not wait for a full destination");
}
