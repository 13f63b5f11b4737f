import {
  type Decliner,
  type DocType,
  declinerOf,
  type Item,
  type Location,
  type Needs,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import type { Deferred, Node } from "./evaluate/node.ts";
import { refuseOtherMatch, refuseOtherPath } from "./framing/elements-only.ts";
import { InnerMatches, leafSender } from "./inner-matches.ts";
import type { PathOptions } from "./options.ts";
import { limitOf } from "./stream/holdings.ts";
import { isContainer, matchedParts, sendEnd, sendStart } from "./stream/listener.ts";
import { type MatchSummary, Search } from "./stream/search.ts";
import { Selector } from "./stream/selector.ts";
import { CONTEXT } from "./syntax/expression.ts";

/** What the filters on this base differ in. */
interface Abilities {
  /** Whether a match inside another also goes out on its own. */
  readonly nested?: boolean | undefined;
  /** Whether the path may give a value and not nodes. */
  readonly takesValues?: boolean | undefined;
  /** Takes what is in no match, in order with the matches, which must then be elements. */
  readonly outside?: Receiver | undefined;
}

/** What selecting, splitting and merging share: what a path matches goes on, and the rest does not. */
export abstract class PathFilter extends SequenceReceiver {
  readonly #search: Search;
  readonly #input: Receiver;
  readonly #listener: { content: Receiver | undefined; wantsLeaves: boolean; skims: boolean };
  readonly #innerLimit: number | undefined;
  readonly #outside: Receiver | undefined;
  /** The current match, and where it goes. */
  #match: Node | undefined;
  #out: Receiver | undefined;
  #inner: InnerMatches | undefined;
  #onward: Decliner | undefined;

  constructor(path: string, options: PathOptions, { nested, takesValues, outside }: Abilities = {}) {
    super();
    if (outside) refuseOtherPath(path, options);
    const listener = {
      content: outside,
      wantsLeaves: false,
      skims: false,
      enter: (node: Node) => (this.#match ? this.#enterInside(node) : this.#enter(node)),
      leave: (node: Node) => this.#leave(node),
      getNeeds: () => this.#getNeeds(),
    };
    const onValue = (value: Item): void => this.#send((out) => out.append(value));
    this.#listener = listener;
    this.#outside = outside;
    this.#search = new Search(path, options, {
      listener,
      uses: [CONTEXT],
      onValue: takesValues ? onValue : undefined,
    });
    this.#input = this.#search.input;
    this.#innerLimit = nested ? limitOf(options) : undefined;
  }

  /** What the path has found so far. */
  get summary(): MatchSummary {
    return this.#search.summary;
  }

  /** Gives the destination of a match that is about to start, or `undefined` to pass it over. */
  protected abstract beginMatch(index: number): Receiver | undefined;
  protected abstract endMatch(count: number): void;
  /** Told of the elements outside any match. */
  protected enterOutside(_tag: StartTag): void {}
  protected leaveOutside(): void {}
  /** The start tag that a match goes out with. */
  protected outermostTag(tag: StartTag): StartTag {
    return tag;
  }

  override open(): void {
    this.#search.reset();
    this.#forgetMatch();
  }

  override startDocument(properties?: number): void {
    this.#input.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#input.docType(docType, location, properties);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#input.setUnparsedEntity(name, systemId, publicId);
  }

  startElement(tag: StartTag): void {
    this.#input.startElement(tag);
  }

  endElement(): void {
    this.#input.endElement();
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.#input.characters(text, location, properties);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.#input.comment(text, location, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.#input.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#input.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    const staysWhole = this.#input instanceof Selector && this.#input.isPassingThrough;
    ((staysWhole && this.#out) || this.#input).append(item, location, properties);
  }

  override endDocument(): void {
    this.#input.endDocument();
  }

  override close(): void {
    this.finish();
  }

  /** Sends what had to wait for the end of the stream, after which the summary is final. */
  protected finish(): void {
    try {
      this.#input.close();
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }

  override abort(reason: unknown): void {
    this.#input.abort(reason);
  }

  /** For a filter that has no use for what lies outside its matches, and sends them all to `out`. */
  protected declinerTo(out: Receiver): Decliner | undefined {
    this.#onward = declinerOf(out);
    return declinerOf(this.#input);
  }

  #getNeeds(): Needs | undefined {
    if (this.#match === undefined) return this.#search.needs;
    return this.#inner === undefined ? this.#onward?.() : undefined;
  }

  #enter(node: Node): void {
    const search = this.#search;
    if (this.#outside) {
      refuseOtherMatch(node);
      if (!node.isMatch) sendStart(node, this.#outside);
    }
    if (node.isMatch && !isContainer(node)) this.#send(leafSender(node));
    const out = node.isMatch && isContainer(node) ? this.beginMatch(search.count) : undefined;
    if (out === undefined) {
      if (node.tag === undefined) return;
      for (const part of matchedParts(node)) this.#send(leafSender(part));
      search.see(node.name);
      this.enterOutside(node.tag);
      return;
    }
    search.count++;
    this.#match = node;
    this.#out = this.#listener.content = out;
    this.#inner = this.#innerLimit === undefined ? undefined : new InnerMatches(this.#innerLimit);
    this.#listener.wantsLeaves = this.#inner !== undefined;
    this.#listener.skims = true;
    if (node.tag) out.startElement(this.outermostTag(node.tag));
    else sendStart(node, out);
    this.#afterStart(node);
  }

  #enterInside(node: Node): void {
    sendStart(node, this.#out as Receiver);
    if (this.#inner) this.#inner.enter(node, (tag) => this.outermostTag(tag));
    else if (node.isMatch) this.#search.nested++;
    this.#afterStart(node);
  }

  #afterStart(node: Node): void {
    if (node.tag === undefined) return;
    const parts = matchedParts(node);
    if (this.#inner === undefined) {
      this.#search.nested += parts.length;
      return;
    }
    for (const part of parts) this.#inner.addLeaf(part);
    // To the matches inside it, this element is outside.
    this.enterOutside(node.tag);
  }

  #leave(node: Node): void {
    const inner = this.#inner;
    if (node.tag !== undefined && (this.#out === undefined || inner)) this.leaveOutside();
    const out = this.#out ?? this.#outside;
    if (out === undefined) return;
    sendEnd(node, out);
    inner?.leave(node);
    if (node !== this.#match) return;
    this.#forgetMatch();
    this.endMatch(this.#search.count);
    for (const send of inner?.matches ?? []) this.#send(send);
  }

  #forgetMatch(): void {
    this.#match = this.#out = this.#inner = undefined;
    this.#listener.content = this.#outside;
    this.#listener.wantsLeaves = this.#listener.skims = false;
  }

  #send(match: Deferred): void {
    const out = this.beginMatch(this.#search.count);
    if (out === undefined) return;
    this.#search.count++;
    match(out);
    this.endMatch(this.#search.count);
  }
}
