import type { NodeName } from "./names.ts";
import type { Receiver } from "./receiver.ts";
import { isUntouched } from "./shortcuts.ts";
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

/** A class of receivers that lets a source leave out what it does not need. */
export interface Declining {
  /** Call it through {@link declinerOf}, once after `open`. */
  getDecliner(): Decliner | undefined;
}

/** The methods that are told nothing of the content. */
const LIFE =
  /^(constructor|setPipelineConfiguration|setSystemId|open|beforeClose|close|abort|drain|usesTypeAnnotations|toString)$/;

/** By a receiver's prototype: the one that its `getDecliner` is from, or `null` if that must not be used. */
const authors = /* @__PURE__ */ new WeakMap<object, (Receiver & Declining) | null>();

/** A `getDecliner` counts if it was written for all the other methods that a class has, and not for a base class's. */
function authorFor(prototype: object): (Receiver & Declining) | null {
  const added: string[] = [];
  for (let at = prototype; at !== null; at = Object.getPrototypeOf(at)) {
    const author = at as Receiver & Declining;
    if (Object.hasOwn(author, "getDecliner"))
      return added.some((name) => name in author && !LIFE.test(name)) ? null : author;
    added.push(...Object.getOwnPropertyNames(author));
  }
  return null;
}

/**
 * The decliner of a receiver that has been opened. There is none if a subclass or the instance overrides what the
 * author of its `getDecliner` knew, so those see every event.
 */
export function declinerOf(receiver: Receiver): Decliner | undefined {
  const prototype: object = Object.getPrototypeOf(receiver) ?? Object.prototype;
  let author = authors.get(prototype);
  if (author === undefined) {
    author = authorFor(prototype);
    authors.set(prototype, author);
  }
  // An instance's own `getDecliner` is not heard: code that binds or copies every method would have one by accident.
  const isPlain =
    author !== null &&
    isUntouched(receiver.startElement, author.startElement) &&
    isUntouched(receiver.endElement, author.endElement) &&
    isUntouched(receiver.characters, author.characters) &&
    receiver.comment === author.comment &&
    receiver.processingInstruction === author.processingInstruction &&
    receiver.entityReference === author.entityReference;
  return isPlain ? author?.getDecliner.call(receiver) : undefined;
}
