import type { Receiver } from "./receiver.ts";

/** The methods that a proxy has set on itself to send an event straight on. */
export const shortcuts: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** `method` bound to `next`, unless it already leads past `next`. */
export function shortcut<Method extends (...parameters: never[]) => void>(
  next: Receiver,
  method: Method,
): Method {
  const bound = shortcuts.has(method) ? method : (method.bind(next) as Method);
  shortcuts.add(bound);
  return bound;
}

/** Whether a receiver's method is still the one that it inherits, or a shortcut in its place. */
export function isUntouched(method: object, inherited: object): boolean {
  return method === inherited || shortcuts.has(method);
}
