import {
  expandedName,
  flatten,
  type Item,
  itemKind,
  type Location,
  type Receiver,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import { Matcher } from "./matcher.ts";
import type { PathOptions } from "./path.ts";

const MAX_NAMES = 50;

/** What a path has found so far. */
export interface MatchSummary {
  readonly count: number;
  /** Matches inside another match. They are part of that one, and not counted in `count`. */
  readonly nested: number;
  /** The first 50 element names before the first match, `Q{uri}local` if they have a namespace. */
  readonly namesSeen: readonly string[];
  /**
   * Present only if an unprefixed element name of the path matched in more than one namespace: their URIs, up to
   * 10 for each such name, with `""` for none.
   */
  readonly namespaces?: readonly string[];
}

/** What selecting and splitting share: the subtrees that a path matches go on, and the rest does not. */
export abstract class PathFilter extends SequenceReceiver {
  readonly #matcher: Matcher;
  readonly #namesSeen = new Set<string>();
  #count = 0;
  #nested = 0;
  /** Where the current match goes, and how many of its elements are open. */
  #out: Receiver | undefined;
  #depth = 0;

  constructor(path: string, options: PathOptions) {
    super();
    this.#matcher = new Matcher(path, options);
  }

  /** What the path has found so far. */
  get summary(): MatchSummary {
    const summary = { count: this.#count, nested: this.#nested, namesSeen: [...this.#namesSeen] };
    const namespaces = this.#matcher.mixedNamespaces;
    return namespaces.length === 0 ? summary : { ...summary, namespaces };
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
    this.#matcher.reset();
    this.#namesSeen.clear();
    this.#count = 0;
    this.#nested = 0;
    this.#out = undefined;
    this.#depth = 0;
  }

  startElement(tag: StartTag): void {
    const isMatch = this.#matcher.enter(tag);
    if (isMatch && this.#out) this.#nested++;
    else if (isMatch) this.#out = this.beginMatch(this.#count);
    if (this.#out) {
      const isOutermost = this.#depth++ === 0;
      if (isOutermost) this.#count++;
      this.#out.startElement(isOutermost ? this.outermostTag(tag) : tag);
      return;
    }
    if (this.#count === 0 && this.#namesSeen.size < MAX_NAMES) {
      this.#namesSeen.add(tag.name.uri === "" ? tag.name.localName : expandedName(tag.name));
    }
    this.enterOutside(tag);
  }

  endElement(): void {
    this.#matcher.leave();
    if (this.#out === undefined) {
      this.leaveOutside();
      return;
    }
    this.#out.endElement();
    if (--this.#depth > 0) return;
    this.#out = undefined;
    this.endMatch(this.#count);
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.#out?.characters(text, location, properties);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.#out?.comment(text, location, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.#out?.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#out?.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.#out) {
      this.#out.append(item, location, properties);
      return;
    }
    for (const member of flatten(item)) {
      if (["element", "document"].includes(itemKind(member))) this.decompose(member, location, properties);
    }
  }
}
