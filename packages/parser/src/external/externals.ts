import { XmlError } from "@x/receiver-core";
import { shorten } from "../input/bytes.ts";
import type { EntityRequest, ParserOptions, ResolvedEntity } from "../options.ts";
import type { Context } from "../scan/context.ts";
import { placeIn } from "../scan/placed.ts";
import { type ExternalText, textOf } from "./external-text.ts";

/** What `get` gives while the resolver is at work. The scan then pauses, and asks again. */
export const PENDING = "pending";

/** So many bytes of the entities that were used last are kept, beside the very last one. */
const KEPT = 16 * 1024 * 1024;
/** What even an empty one takes. */
const OVERHEAD = 1024;

type Resolver = NonNullable<ParserOptions["resolveEntity"]>;

/** What has come of one request. Without an `answer` it is yet to be made, or its text has been let go. */
interface Slot {
  answer:
    | typeof PENDING
    | { readonly resolved: unknown }
    | { readonly failure: unknown }
    | { readonly text: ExternalText | undefined }
    | undefined;
}

/** One parser's dealings with the resolver. */
export class Externals {
  /** Whether the caller of the current step awaits it. */
  canWait = false;
  readonly #context: Context;
  readonly #resolve: Resolver;
  #wait: Promise<void> | undefined;
  readonly #slots = new Map<string, Slot>();
  /** Spares a reference the making of its key, which is as long as the document likes. */
  readonly #slotsByRequest = new WeakMap<EntityRequest, Slot>();
  /** The size of each text that is kept, the least recently used first. */
  readonly #kept = new Map<Slot, number>();
  #keptSize = 0;
  readonly #readNames = new Set<string>();
  readonly #readTexts = new WeakSet<ExternalText>();

  constructor(context: Context, resolve: Resolver) {
    if (typeof resolve !== "function")
      throw new XmlError("XML_BAD_OPTION", "`resolveEntity` must be a function");
    this.#context = context;
    this.#resolve = resolve;
  }

  /** What a paused scan must wait for, if anything. It never rejects. */
  takeWait(): Promise<void> | undefined {
    const wait = this.#wait;
    this.#wait = undefined;
    return wait;
  }

  /** The text that is asked for, or `undefined` if it is to stay unread. */
  get(request: EntityRequest): ExternalText | undefined | typeof PENDING {
    const slot = this.#slotOf(request);
    slot.answer ??= this.#ask(request, slot);
    if (slot.answer === PENDING) return PENDING;
    if ("failure" in slot.answer) throw slot.answer.failure;
    if ("resolved" in slot.answer) slot.answer = { text: this.#decode(slot.answer.resolved, request) };
    const { text } = slot.answer;
    if (text === undefined) return undefined;
    this.#keep(slot, text.size + OVERHEAD);
    if (!text.isVersion11 || this.#context.dtd.allowsControls) return text;
    const message = "this entity declares XML 1.1, but the document that refers to it does not";
    throw placeIn(
      new XmlError("XML_BAD_DECLARATION", message),
      text.open(undefined, this.#context.limits),
      0,
    );
  }

  /** The same, for a reader that can pause where it stands. */
  *fetch(request: EntityRequest): Generator<void, ExternalText | undefined> {
    for (;;) {
      const text = this.get(request);
      if (text !== PENDING) return text;
      yield;
    }
  }

  /** Whether a text has been read before, by whichever request. */
  hasRead(text: ExternalText): boolean {
    return this.#readTexts.has(text) || this.#readNames.has(text.systemId);
  }

  /** Counts a text as input if this is its first reading, and tells whether it is. */
  countAsInput(text: ExternalText): boolean {
    if (this.hasRead(text)) return false;
    this.#readTexts.add(text);
    this.#readNames.add(text.systemId);
    this.#context.externalInput += text.size;
    return true;
  }

  /** Counts one reading of a text: the first as input, and any other as expansion. */
  charge(text: ExternalText, readTo?: number): void {
    if (!this.countAsInput(text)) this.#context.chargeExpansion(text.size, text.size, readTo);
  }

  #slotOf(request: EntityRequest): Slot {
    let slot = this.#slotsByRequest.get(request);
    if (slot !== undefined) return slot;
    const key = JSON.stringify([request.kind, request.systemId, request.publicId, request.base]);
    slot = this.#slots.get(key) ?? { answer: undefined };
    this.#slots.set(key, slot);
    this.#slotsByRequest.set(request, slot);
    return slot;
  }

  #ask(request: EntityRequest, slot: Slot): NonNullable<Slot["answer"]> {
    const resolve = this.#resolve;
    let resolved: ReturnType<Resolver>;
    try {
      resolved = resolve({ ...request });
    } catch (error) {
      return { failure: asXmlError(error) };
    }
    if (typeof (resolved as PromiseLike<unknown> | undefined)?.then !== "function") return { resolved };
    const wait = Promise.resolve(resolved).then(
      (value) => {
        slot.answer = { resolved: value };
      },
      (error) => {
        slot.answer = { failure: asXmlError(error) };
      },
    );
    if (this.canWait) {
      this.#wait = wait;
      return PENDING;
    }
    const message =
      "`resolveEntity` gave a promise, which `write` and `end` cannot wait for; " +
      "use `writeAsync` and `endAsync`, or `parse`";
    return { failure: new XmlError("XML_BAD_CALL", message) };
  }

  #decode(resolved: unknown, { systemId, kind }: EntityRequest): ExternalText | undefined {
    if (resolved === undefined) return undefined;
    if (isResolvedEntity(resolved))
      return textOf(resolved, kind === "general" && this.#context.repairs !== undefined);
    throw new XmlError(
      "XML_BAD_CALL",
      `for "${shorten(systemId)}", \`resolveEntity\` must give \`undefined\` or an object with a \`systemId\` ` +
        "and a string or Uint8Array as its `content`",
    );
  }

  #keep(slot: Slot, size: number): void {
    const kept = this.#kept;
    if (!kept.delete(slot)) this.#keptSize += size;
    kept.set(slot, size);
    if (this.#keptSize - size <= KEPT) return;
    for (const [oldest, itsSize] of kept) {
      kept.delete(oldest);
      oldest.answer = undefined;
      this.#keptSize -= itsSize;
      if (this.#keptSize - size <= KEPT) return;
    }
  }
}

function isResolvedEntity(value: unknown): value is ResolvedEntity {
  const { systemId, content } = Object(value);
  const isBytes = ArrayBuffer.isView(content) && (content as Uint8Array).BYTES_PER_ELEMENT === 1;
  return typeof systemId === "string" && (typeof content === "string" || isBytes);
}

function asXmlError(cause: unknown): XmlError {
  if (cause instanceof XmlError) return cause;
  return new XmlError("XML_EXTERNAL_ENTITY", String(Object(cause).message ?? cause), { cause });
}
