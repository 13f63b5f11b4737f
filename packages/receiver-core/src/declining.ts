import type { NodeName } from "./names.ts";
import type { Receiver } from "./receiver.ts";
import { shortcuts } from "./shortcuts.ts";
import type { SourceText } from "./source-text.ts";

/**
 * What a receiver needs of the content that comes next, up to the end of the current element. Whatever is needed comes
 * with the tags of the elements around it, and instructions and references always do. The rest may be left out, or may
 * come all the same. Answers are remembered, so make a new object when one changes.
 */
export interface Needs {
  readonly element?: ((name: NodeName) => boolean) | undefined;
  /** Whether an element that has this attribute is needed. */
  readonly attribute?: ((name: NodeName) => boolean) | undefined;
  readonly text?: boolean | undefined;
  readonly comments?: boolean | undefined;
  /** With one, nothing is left out: what does not come as events comes to it as bytes. */
  readonly copier?: Copier | undefined;
}

/**
 * Takes runs of checked UTF-8 in place of their events. A run is whole nodes that declare no namespace and get nothing
 * from the DTD. It ends in markup, and outside its elements it has no text but white space.
 */
export interface Copier {
  /** Whether a run must be spelled as Canonical XML would write it, or as the serializer would. */
  readonly form: "canonical" | "serialized" | "any";
  /** For `any`: the quote that values must have, and whether there is a blank before each "/>". */
  readonly quote?: '"' | "'" | undefined;
  readonly spacesEmptyTags?: boolean | undefined;
  /** The bytes have line feeds for line ends, and are good only during the call. `source` comes under `preserve`. */
  take(bytes: Uint8Array, start: number, end: number, source?: SourceText): void;
}

/**
 * Asked between events, inside an element. `undefined` is everything, and may stand until that element ends. An answer
 * must still hold if more text comes first, since a filter in front may have been holding some back.
 */
export type Decliner = () => Needs | undefined;

/** A receiver that lets a source leave out what it does not need. */
export interface Declining {
  /** Call it through {@link declinerOf}, once after `open`. */
  getDecliner(): Decliner | undefined;
}

/** The methods that are told nothing of the content. */
const LIFE =
  /^(constructor|setPipelineConfiguration|setSystemId|open|beforeClose|close|abort|drain|usesTypeAnnotations|toString)$/;

const verdicts = /* @__PURE__ */ new WeakMap<object, boolean>();

/** Whether the `getDecliner` that a class has was written for all its other methods, and not for a base class's. */
function speaksFor(prototype: object): boolean {
  const added: string[] = [];
  for (let at = prototype; at !== null; at = Object.getPrototypeOf(at)) {
    const owner = at;
    if (Object.hasOwn(owner, "getDecliner")) return !added.some((name) => name in owner && !LIFE.test(name));
    added.push(...Object.getOwnPropertyNames(owner));
  }
  return false;
}

function isInherited(method: object, inherited: object): boolean {
  return method === inherited || shortcuts.has(method);
}

/**
 * The decliner of a receiver that has been opened. There is none if a subclass or the instance overrides what the
 * author of its `getDecliner` knew, so those see every event.
 */
export function declinerOf(receiver: Receiver & Partial<Declining>): Decliner | undefined {
  if (typeof receiver.getDecliner !== "function") return undefined;
  if (Object.hasOwn(receiver, "getDecliner")) return receiver.getDecliner();
  const prototype: Receiver = Object.getPrototypeOf(receiver);
  let isTrusted = verdicts.get(prototype);
  if (isTrusted === undefined) {
    isTrusted = speaksFor(prototype);
    verdicts.set(prototype, isTrusted);
  }
  const isPlain =
    isTrusted &&
    isInherited(receiver.startElement, prototype.startElement) &&
    isInherited(receiver.endElement, prototype.endElement) &&
    isInherited(receiver.characters, prototype.characters) &&
    receiver.comment === prototype.comment &&
    receiver.processingInstruction === prototype.processingInstruction &&
    receiver.entityReference === prototype.entityReference;
  return isPlain ? receiver.getDecliner() : undefined;
}
