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

/** `pending`, unless the stream fails first. */
export function untilFailure(pending: PromiseLike<void>, signal: AbortSignal | undefined): Promise<void> {
  const onAbort = (): void => interrupt(signal?.reason);
  let interrupt: (reason: unknown) => void;
  return new Promise<void>((resolve, reject) => {
    interrupt = reject;
    if (signal?.aborted) onAbort();
    signal?.addEventListener("abort", onAbort);
    pending.then(resolve, reject);
  }).finally(() => signal?.removeEventListener("abort", onAbort));
}
