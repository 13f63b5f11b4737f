import { type Location, qualifiedName, type StartTag, UNKNOWN_LOCATION } from "@x/receiver-core";
import { type CanonicalOptions, CanonicalReceiver, type Place } from "./canonical-receiver.ts";
import type { Rendered } from "./namespace-rules.ts";

/** An element, as a step of a path. */
export interface PathStep {
  readonly parent: PathStep | undefined;
  readonly name: string;
  /** Among its siblings of that name, from 1; 0 if they had too many names to count. */
  readonly position: number;
}

/** A part of the canonical form. Text comes in pieces. */
export interface Token {
  readonly kind: "start" | "end" | "text" | Place | "finish";
  /** The canonical name of a start tag, the text, or the comment or instruction as it is written. */
  readonly value: string;
  readonly tag: Rendered | undefined;
  /** The element that it starts, ends or stands in. */
  readonly step: PathStep | undefined;
  readonly location: Location;
}

/** Where a tokenizer's tokens go, and what holds it back. */
export interface TokenSink {
  push(token: Token): void;
  drain(): Promise<void> | undefined;
}

const MAX_SIBLING_NAMES = 1000;

/** Turns one side of a comparison into tokens. */
export class Tokenizer extends CanonicalReceiver {
  readonly #sink: TokenSink;
  /** For the document and each open element, how many children of each name it has had. */
  readonly #counts: (Map<string, number> | undefined)[] = [undefined];
  #step: PathStep | undefined;
  /** An end tag has no location of its own, so it borrows that of what came before it. */
  #location: Location = UNKNOWN_LOCATION;

  constructor(sink: TokenSink, options: CanonicalOptions) {
    super(options);
    this.#sink = sink;
  }

  override close(): void {
    this.#push("finish", "", undefined);
  }

  override drain(): Promise<void> | undefined {
    return this.#sink.drain();
  }

  protected onStart(tag: Rendered, { name: written, location }: StartTag): void {
    const name = qualifiedName(written);
    const counts = this.#counts.pop() ?? new Map<string, number>();
    const before = counts.get(name) ?? (counts.size < MAX_SIBLING_NAMES ? 0 : undefined);
    if (before !== undefined) counts.set(name, before + 1);
    this.#counts.push(counts, undefined);
    this.#step = { parent: this.#step, name, position: (before ?? -1) + 1 };
    this.#push("start", qualifiedName(tag.name), location, tag);
  }

  protected onEnd(): void {
    this.#push("end", "", undefined);
    this.#counts.pop();
    this.#step = this.#step?.parent;
  }

  protected onText(text: string, location: Location | undefined): void {
    this.#push("text", text, location);
  }

  protected onMarkup(markup: string, place: Place, location: Location | undefined): void {
    this.#push(place, markup, location);
  }

  #push(kind: Token["kind"], value: string, location: Location | undefined, tag?: Rendered): void {
    this.#location = location ?? this.#location;
    this.#sink.push({ kind, value, tag, step: this.#step, location: this.#location });
  }
}
