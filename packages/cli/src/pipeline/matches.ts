import { AsyncLocalStorage } from "node:async_hooks";
import { EventBuffer } from "@x/event-buffer";
import {
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  Sink,
  type Stage,
  type StartTag,
} from "@x/receiver-core";
import { METHODS } from "./guard.ts";

const NOWHERE = new Sink();

/** The matches that one filter is at work on, in the order of the input. */
export class Matches {
  readonly #unfinished: Match[] = [];
  /** A plugin has one context for all matches, so when they overlap only this can tell whose call it is making. */
  readonly #storage: AsyncLocalStorage<Match> | undefined;

  constructor(mayOverlap: boolean) {
    this.#storage = mayOverlap ? new AsyncLocalStorage() : undefined;
  }

  /** The match whose filter is running. */
  get current(): Match | undefined {
    const match = this.#storage?.getStore();
    return match && !match.isDone ? match : this.#unfinished[0];
  }

  /** Where the current match's events for `output` go: there, or into a buffer until it is that match's turn. */
  routeTo(output: Receiver): Receiver {
    const match = this.current;
    if (match === undefined || match === this.#unfinished[0]) return output;
    match.held ??= new Map();
    if (!match.held.has(output)) match.held.set(output, new EventBuffer());
    return match.held.get(output) as EventBuffer;
  }

  /** Makes the filter for the next match. */
  start(stage: Stage, next: Receiver): Receiver {
    const storage = this.#storage;
    const match: Match = new Match(() => this.#finish(match));
    this.#unfinished.push(match);
    if (storage === undefined) return match.lead(stage(next));
    const filter = storage.run(match, stage, next);
    const calls = METHODS.map((method) => [
      method,
      (...parameters: unknown[]) =>
        storage.run(match, () => Reflect.apply(filter[method], filter, parameters)),
    ]);
    return match.lead(Object.assign(new Sink(), Object.fromEntries(calls)));
  }

  /** A match that holds side output keeps its slot until that has gone out, so what is held stays bounded. */
  #finish(match: Match): Promise<void> | undefined {
    match.isDone = true;
    while (this.#unfinished[0]?.isDone) {
      this.#unfinished.shift();
      this.#unfinished[0]?.release();
    }
    return match.held && match.turn();
  }
}

/** Stands before the filter of one match, to learn where that is and when the filter has finished. */
class Match extends ProxyReceiver {
  declare protected next: Receiver;
  location: Location | undefined;
  /** The match itself, if it is an attribute or text. */
  item: Item | undefined;
  isDone = false;
  held: Map<Receiver, EventBuffer> | undefined;
  readonly #onDone: () => Promise<void> | undefined;
  #isClosed = false;
  #turn: Promise<void> | undefined;
  #onTurn: (() => void) | undefined;

  constructor(onDone: () => Promise<void> | undefined) {
    super(NOWHERE);
    this.#onDone = onDone;
  }

  lead(filter: Receiver): this {
    this.next = filter;
    return this;
  }

  turn(): Promise<void> {
    this.#turn ??= new Promise((resolve) => {
      this.#onTurn = resolve;
    });
    return this.#turn;
  }

  release(): void {
    for (const [output, buffer] of this.held ?? []) buffer.replay(output);
    this.held = undefined;
    this.#onTurn?.();
  }

  override startElement(tag: StartTag): void {
    this.location ??= tag.location;
    this.next.startElement(tag);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.location ??= location;
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.location ??= location;
    this.next.processingInstruction(target, data, location, properties);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.location === undefined) this.item = item;
    this.location ??= location;
    this.next.append(item, location, properties);
  }

  override close(): void {
    this.#isClosed = true;
    this.next.close();
  }

  override drain(): Promise<void> | undefined {
    const pending = this.next.drain();
    if (!this.#isClosed) return pending;
    return pending ? pending.then(this.#onDone) : this.#onDone();
  }
}
