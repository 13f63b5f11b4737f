import type { Receiver } from "./receiver.ts";

const restorers = /* @__PURE__ */ new WeakMap<Receiver, () => void>();

/** Makes `drain` wait for `closing`. It is set on the instance, since a subclass's own need not call ours. */
export function delayDrain(filter: Receiver, closing: Promise<void>): void {
  const { drain } = filter;
  // It is reported to whoever drains.
  closing.catch(() => {});
  filter.drain = () => closing.then(() => drain.call(filter));
  restorers.set(filter, () => {
    filter.drain = drain;
  });
}

/** Undoes {@link delayDrain}, for the next stream. */
export function restoreDrain(filter: Receiver): void {
  restorers.get(filter)?.();
  restorers.delete(filter);
}

type Interrupt = (reason: unknown) => void;

const interrupts = /* @__PURE__ */ new WeakMap<AbortSignal, Set<Interrupt>>();

/** All who wait share one listener, since Node warns of more than ten, and `within` runs many filters at once. */
function interruptsOf(signal: AbortSignal): Set<Interrupt> {
  const known = interrupts.get(signal);
  if (known) return known;
  const waiting = new Set<Interrupt>();
  interrupts.set(signal, waiting);
  signal.addEventListener("abort", () => {
    for (const interrupt of waiting) interrupt(signal.reason);
  });
  return waiting;
}

/** `pending`, unless the stream fails first. */
export function untilFailure(pending: PromiseLike<void>, signal: AbortSignal | undefined): Promise<void> {
  const waiting = signal && interruptsOf(signal);
  let interrupt: Interrupt;
  return new Promise<void>((resolve, reject) => {
    interrupt = reject;
    if (signal?.aborted) reject(signal.reason);
    waiting?.add(reject);
    pending.then(resolve, reject);
  }).finally(() => waiting?.delete(interrupt));
}
