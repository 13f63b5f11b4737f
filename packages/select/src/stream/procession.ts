import { copyLocation, type Location, type Needs, XmlError } from "@x/receiver-core";
import { locationOf, type Node } from "../evaluate/node.ts";
import { Run } from "../evaluate/run.ts";
import { shorten } from "../syntax/scanner.ts";
import { Holdings } from "./holdings.ts";
import { isContainer, type Listener } from "./listener.ts";
import { Matcher } from "./matcher.ts";
import type { Plan } from "./plan.ts";
import type { StateSet } from "./transition.ts";

/** What has to wait is tried again each time that what is held has doubled, so the work stays linear. */
const FIRST_RETRY = 16 * 1024;

/** What the documents of one stream share. */
export interface Setting {
  readonly plan: Plan;
  readonly none: StateSet;
  readonly listener: Listener;
  readonly limit: number;
  onBareName(localName: string, uri: string): void;
}

/**
 * The nodes of one document on their way. Each passes the matcher and then the listener, at once unless either
 * has to wait for more of the tree. Then they queue.
 */
export class Procession {
  readonly run: Run;
  readonly holdings: Holdings;
  readonly #setting: Setting;
  readonly #matcher: Matcher;
  readonly #looksOnlyAhead: boolean;
  /** A document or element stands here twice, the second time for its end. */
  readonly #queue: (Node | undefined)[] = [];
  #length = 0;
  /** For the matcher and for the listener: how far it has come, and what it waits for. */
  #matched = 0;
  #matcherAwaits: Node | undefined;
  #heard = 0;
  #listenerAwaits: Node | undefined;
  #lateStep: string | undefined;
  #retryAt = 0;
  /** Stays set if the listener throws, after which it is told no more. */
  #isAdvancing = false;

  constructor(root: Node, setting: Setting) {
    this.run = new Run(root);
    this.holdings = new Holdings(setting.plan.retention);
    this.#setting = setting;
    this.#looksOnlyAhead = setting.plan.retention.isEmpty && setting.plan.lateMatches.length === 0;
    this.#matcher = new Matcher(setting.plan.start, setting.none, this.run, setting.onBareName);
  }

  get isWaiting(): boolean {
    return this.#length > 0;
  }

  /** Whether text, comments and instructions must become nodes at present. */
  get wantsLeaves(): boolean {
    return this.wantsText || this.#matcher.states.wantsLeaves;
  }

  get wantsText(): boolean {
    const { plan, listener } = this.#setting;
    return (
      this.#length > 0 ||
      this.#matcher.states.wantsText ||
      plan.retention.keepsLeaves ||
      listener.wantsLeaves === true
    );
  }

  /** What the path could match next, if the present is all that matters. */
  get needs(): Needs | undefined {
    return this.#looksOnlyAhead && this.#length === 0 ? this.#matcher.states.needs : undefined;
  }

  /** Whether an element needs no node, given that text needs none. */
  maySkim(localName: string): boolean {
    return this.#looksOnlyAhead && !this.#matcher.mayTake(localName);
  }

  /** Takes an element whose start has gone to the listener's content without a node. */
  catchUp(node: Node): void {
    this.#match(node);
    node.isHeard = true;
  }

  /** Takes the start of a document or element, its end, or any other node once it is whole. */
  push(node: Node): void {
    if (this.#length === 0 && this.#passAtOnce(node)) return;
    this.#queue[this.#length++] = node;
    if (node === this.#matcherAwaits || node === this.#listenerAwaits) this.advance();
    else if (this.holdings.size >= this.#retryAt) this.advance();
  }

  /** For when what is held has grown without a node having come. */
  checkSize(node: Node): void {
    if (this.holdings.size <= this.#setting.limit) return;
    this.advance();
    this.#refuseExcess(node);
  }

  advance(): void {
    if (this.#isAdvancing) return;
    this.#isAdvancing = true;
    const queue = this.#queue;
    while (this.#matched < this.#length && this.#match(queue[this.#matched] as Node)) this.#matched++;
    while (this.#heard < this.#matched && this.#tell(queue[this.#heard] as Node))
      queue[this.#heard++] = undefined;
    this.#isAdvancing = false;
    if (this.#heard === this.#length) {
      this.#length = this.#matched = this.#heard = 0;
    } else {
      this.#compact();
      this.#setRetry();
    }
    if (this.holdings.size > this.#setting.limit) this.#refuseExcess(this.#queue[this.#heard]);
  }

  /** Shaped for V8: most nodes wait for nothing, and storing them in the queue would cost more than the rest. */
  #passAtOnce(node: Node): boolean {
    this.#isAdvancing = true;
    const isMatched = this.#match(node);
    const isHeard = isMatched && this.#tell(node);
    this.#isAdvancing = false;
    if (!isHeard) {
      this.#matched = isMatched ? 1 : 0;
      this.#setRetry();
    } else if (this.holdings.size > this.#setting.limit) {
      this.#refuseExcess(node);
    }
    return isHeard;
  }

  #setRetry(): void {
    this.#retryAt = Math.min(Math.max(FIRST_RETRY, 2 * this.holdings.size), this.#setting.limit + 1);
  }

  /** Tells whether the matcher is done with the node. */
  #match(node: Node): boolean {
    const { run } = this;
    if (node.isEntered) {
      this.#matcher.leave(node);
      return true;
    }
    run.blockedOn = undefined;
    this.#matcher.enter(node);
    this.#matcherAwaits = run.blockedOn;
    if (this.#matcherAwaits !== undefined) return false;
    if (isContainer(node)) node.isEntered = true;
    else node.isSearched = true;
    return true;
  }

  /** Tells whether the listener is done with the node. */
  #tell(node: Node): boolean {
    const { run } = this;
    const { listener, plan } = this.#setting;
    try {
      if (node.isHeard) {
        listener.leave(node);
      } else {
        if (plan.lateMatches.length > 0 && this.#mayMatchLater(node)) return false;
        run.blockedOn = undefined;
        listener.enter(node, run);
        this.#listenerAwaits = run.blockedOn;
        if (this.#listenerAwaits !== undefined) return false;
        node.isHeard = true;
        if (isContainer(node)) return true;
      }
    } catch (error) {
      // The source may be far ahead by now, and would give its own place.
      throw placed(error, node);
    }
    if (node.parent !== undefined) this.holdings.release(node);
    return true;
  }

  #mayMatchLater(node: Node): boolean {
    for (const late of this.#setting.plan.lateMatches) {
      this.#listenerAwaits = late.decidedBy(node);
      this.#lateStep = late.blame;
      if (this.#listenerAwaits?.isSearched === false) return true;
    }
    this.#lateStep = undefined;
    return false;
  }

  #compact(): void {
    const heard = this.#heard;
    if (heard * 2 < this.#length) return;
    this.#queue.copyWithin(0, heard, this.#length).fill(undefined, this.#length - heard, this.#length);
    this.#length -= heard;
    this.#matched -= heard;
    this.#heard = 0;
  }

  #refuseExcess(node: Node | undefined): void {
    const { limit, listener } = this.#setting;
    if (this.holdings.size <= limit) return;
    let step = this.#lateStep ?? listener.step;
    if (this.#heard === this.#matched)
      step = this.isWaiting ? this.#matcher.step : this.holdings.blame || this.#matcher.step;
    const message =
      `${step ? `"${shorten(step)}"` : "this match"} needs over ${limit} characters of the document at once; ` +
      "test or select something smaller, or raise `maxRecordSize`";
    throw placed(new XmlError("XML_BUFFER_LIMIT", message), node);
  }
}

export function placed(error: unknown, node: Node | undefined): unknown {
  return placedAt(error, node && locationOf(node));
}

export function placedAt(error: unknown, location: Location | undefined): unknown {
  if (error instanceof XmlError && error.location.line === 0 && location)
    error.location = copyLocation(location);
  return error;
}
