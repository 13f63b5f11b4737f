import type { Receiver } from "@x/receiver-core";
import { EventBuffer, type EventBufferOptions } from "./event-buffer.ts";

/**
 * Try and catch for a stream: `out` sees the events of `body` only if `body` finishes, and else those of
 * `recover`. A failure of `out` itself is not caught. `out` is neither opened nor closed.
 * @returns Whether `body` finished; a promise of that if a function that was called is asynchronous.
 */
export function attempt(
  out: Receiver,
  body: (out: Receiver) => PromiseLike<unknown>,
  recover: (out: Receiver, error: unknown) => unknown,
  options?: EventBufferOptions,
): Promise<boolean>;
export function attempt(
  out: Receiver,
  body: (out: Receiver) => void,
  recover: (out: Receiver, error: unknown) => never,
  options?: EventBufferOptions,
): boolean;
export function attempt(
  out: Receiver,
  body: (out: Receiver) => void,
  recover: (out: Receiver, error: unknown) => PromiseLike<unknown>,
  options?: EventBufferOptions,
): boolean | Promise<boolean>;
export function attempt(
  out: Receiver,
  body: (out: Receiver) => void,
  recover: (out: Receiver, error: unknown) => void,
  options?: EventBufferOptions,
): boolean;
export function attempt(
  out: Receiver,
  body: (out: Receiver) => unknown,
  recover: (out: Receiver, error: unknown) => unknown,
  options?: EventBufferOptions,
): boolean | Promise<boolean> {
  const buffer = new EventBuffer(options);
  const fail = (error: unknown): boolean | Promise<boolean> => {
    const recovered = recover(out, error);
    return isThenable(recovered) ? Promise.resolve(recovered).then(() => false) : false;
  };
  let result: unknown;
  try {
    result = body(buffer);
  } catch (error) {
    return fail(error);
  }
  if (isThenable(result))
    return Promise.resolve(result).then(() => buffer.replayAsync(out).then(() => true), fail);
  buffer.replay(out);
  return true;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}
