import { play } from "../events.ts";
import { violation } from "../rules.ts";
import { attempt, copy, Destination, type Trial } from "./trial.ts";

/** @param length How many events come before the source fails. */
export function checkAbort({ stage, events }: Trial, length: number): void {
  const out = new Destination(events);
  const reason = new Error("the source failed");
  play([["open"], ...copy(events.slice(0, length)), ["abort", reason]], stage(out));
  const last = out.events.at(-1);
  if (last?.[0] !== "abort" || last[1] !== reason) throw violation("abort was not passed on with its reason");
  out.rules.assertEnded();
}

/** @param length How many events the destination takes before it fails. */
export async function checkFailingDestination({ stage, events }: Trial, length: number): Promise<void> {
  const out = new Destination(events);
  out.failAt = length + 2;
  const thrown = await attempt(copy(events), stage(out));
  if (out.events.length >= out.failAt && !thrown) throw violation("it hid a failure of its destination");
  out.rules.assertEnded();
}

export async function checkDrain({ stage, events }: Trial): Promise<void> {
  let release = (): void => {};
  const full = new Promise<void>((resolve) => {
    release = resolve;
  });
  const filter = stage(Object.assign(new Destination(events), { drain: () => full }));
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
