import { type Plugin, type Receiver, type SequenceReceiver, Sink, XmlError } from "@x/receiver-core";
import { messageOf } from "../system/failure.ts";
import { textEvents } from "./loose-text.ts";

export const METHODS: readonly (keyof Receiver)[] = [
  "setPipelineConfiguration",
  "setSystemId",
  "open",
  "startDocument",
  "docType",
  "setUnparsedEntity",
  "startElement",
  "endElement",
  "characters",
  "comment",
  "processingInstruction",
  "entityReference",
  "append",
  "endDocument",
  "close",
  "abort",
  "drain",
  "usesTypeAnnotations",
];

/** `receiver`, with whatever it throws or rejects with put through `translate`. */
function watched(receiver: Receiver, translate: (error: unknown) => unknown): Receiver {
  const rethrow = (error: unknown): never => {
    throw translate(error);
  };
  const wrap = (method: keyof Receiver) => (a: unknown, b: unknown, c: unknown, d: unknown) => {
    try {
      const result = (receiver[method] as (...parameters: unknown[]) => unknown)(a, b, c, d);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
      if (method === "drain") return Promise.resolve(result).catch(rethrow);
      Promise.resolve(result).catch(() => {});
      throw new Error(`its ${method}() returns a promise, but events are synchronous; wait in drain()`);
    } catch (error) {
      return rethrow(error);
    }
  };
  return Object.assign(new Sink(), Object.fromEntries(METHODS.map((method) => [method, wrap(method)])), {
    handlesAppend: () => (receiver as Partial<SequenceReceiver>).handlesAppend?.() ?? false,
  });
}

/** A plugin whose own failures name it, while those of its destinations pass through as they are. */
export function guarded(plugin: Plugin): Plugin {
  return {
    ...plugin,
    create(options, context) {
      let passing: { readonly error: unknown } | undefined;
      const pass = (error: unknown): unknown => {
        passing = { error };
        return error;
      };
      // The plugin is named at once, since it may be sending from a timer, outside any call of ours.
      const refuse = (error: unknown): never => {
        throw pass(blame(error));
      };
      const downstream = (receiver: Receiver): Receiver => {
        const next = watched(receiver, pass);
        return Object.assign(next, textEvents({ ...next }, refuse));
      };
      const blame = (error: unknown): unknown => {
        if (passing && passing.error === error) return error;
        const known = error instanceof XmlError ? error : undefined;
        const message = `the plugin "${plugin.name}" failed: ${messageOf(error)}`;
        return new XmlError(known?.code ?? "XML_PLUGIN_FAILED", message, {
          location: known?.location,
          cause: error,
        });
      };
      const blamed = <Result>(action: () => Result): Result => {
        try {
          return action();
        } catch (error) {
          throw blame(error);
        }
      };
      const openOutput = (name: string): Receiver => downstream(context.openOutput(name));
      const stage = blamed(() => plugin.create(options, { ...context, openOutput }));
      return (next) =>
        blamed(() => {
          const filter = stage(downstream(next));
          const missing = METHODS.find((method) => typeof filter?.[method] !== "function");
          if (missing) throw new Error(`its filter has no ${missing}(); extend ProxyReceiver`);
          return watched(filter, blame);
        });
    },
  };
}
