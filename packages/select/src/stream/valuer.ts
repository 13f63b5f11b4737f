import {
  type Decliner,
  type Declining,
  type DocType,
  declinerOf,
  type Location,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import type { Atom } from "../syntax/expression.ts";
import type { Aggregate } from "./aggregate.ts";
import { both, NOTHING } from "./needs.ts";

/** Gives the value of an expression for each document, and for each run of nodes outside any. */
export class Valuer extends SequenceReceiver implements Declining {
  readonly #aggregate: Aggregate;
  readonly #receivers: readonly Receiver[];
  readonly #onValue: (value: Atom) => void;
  /** Open documents and elements. */
  #depth = 0;
  #hasInput = false;

  constructor(aggregate: Aggregate, onValue: (value: Atom) => void) {
    super();
    this.#aggregate = aggregate;
    this.#receivers = aggregate.receivers;
    this.#onValue = onValue;
  }

  override open(): void {
    this.#depth = 0;
    this.#hasInput = false;
    this.#aggregate.reset();
  }

  override startDocument(properties?: number): void {
    if (this.#depth === 0) this.close();
    this.#depth++;
    for (const out of this.#feed()) out.startDocument(properties);
  }

  override endDocument(): void {
    for (const out of this.#receivers) out.endDocument();
    if (--this.#depth === 0) this.close();
  }

  override docType(docType: DocType): void {
    for (const out of this.#receivers) out.docType(docType);
  }

  startElement(tag: StartTag): void {
    this.#depth++;
    for (const out of this.#feed()) out.startElement(tag);
  }

  endElement(): void {
    this.#depth--;
    for (const out of this.#receivers) out.endElement();
  }

  characters(text: string, location?: Location): void {
    for (const out of this.#feed()) out.characters(text, location);
  }

  comment(text: string, location?: Location): void {
    for (const out of this.#feed()) out.comment(text, location);
  }

  processingInstruction(target: string, data: string, location?: Location): void {
    for (const out of this.#feed()) out.processingInstruction(target, data, location);
  }

  override entityReference(name: string, location?: Location): void {
    for (const out of this.#feed()) out.entityReference(name, location);
  }

  override close(): void {
    if (!this.#hasInput) return;
    for (const out of this.#receivers) out.close();
    const value = this.#aggregate.value();
    this.open();
    this.#onValue(value);
  }

  getDecliner(): Decliner {
    const decliners = this.#receivers.map(declinerOf);
    return () => {
      let all = NOTHING;
      for (const decliner of decliners) {
        const needs = decliner?.();
        if (needs === undefined) return undefined;
        all = both(all, needs);
      }
      return all;
    };
  }

  #feed(): readonly Receiver[] {
    this.#hasInput = true;
    return this.#receivers;
  }
}
