import { SIGMA, SIGMA2 } from "@x/checksum";
import { type Item, type Location, ProxyReceiver, pipe, type Stage, type StartTag } from "@x/receiver-core";

/** Leads the target of a stamp that has been moved. No real target can start so. */
const MOVED = " ";
/** An element has two stamps. A longer row stays where it is, so that memory is bounded. */
const MAX_MOVED = 16;

/**
 * An element's stamps follow it, so a match of it would lack them. They cross the path engine inside the element,
 * and are put back both for the filter of a match and for whatever is no match.
 */
export function withTrailingStamps(onEachMatch: (stage: Stage) => Stage, stage: Stage): Stage {
  const inner = onEachMatch((next) => new MoveOut(stage(next)));
  return (next) => new MoveIn(pipe(inner, new MoveOut(next)));
}

/** Holds each end tag back until it has seen whether stamps follow. */
class MoveIn extends ProxyReceiver {
  #isEnding = false;
  #moved = 0;

  override open(): void {
    this.#isEnding = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#end();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.#end();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    this.#end();
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#end();
    this.#isEnding = true;
    this.#moved = 0;
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#end();
    this.next.characters(text, location, properties);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#end();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    const moves = this.#isEnding && this.#moved++ < MAX_MOVED && (target === SIGMA || target === SIGMA2);
    if (!moves) this.#end();
    this.next.processingInstruction(moves ? MOVED + target : target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#end();
    this.next.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#end();
    this.next.append(item, location, properties);
  }

  protected override beforeClose(): void {
    this.#end();
  }

  #end(): void {
    if (!this.#isEnding) return;
    this.#isEnding = false;
    this.next.endElement();
  }
}

/** Puts moved stamps behind the end tag that comes next. */
class MoveOut extends ProxyReceiver {
  #held: [target: string, data: string, location: Location | undefined, properties: number | undefined][] =
    [];

  override open(): void {
    this.#held = [];
    super.open();
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    const isMoved = target === MOVED + SIGMA || target === MOVED + SIGMA2;
    if (isMoved) this.#held.push([target, data, location, properties]);
    else this.next.processingInstruction(target, data, location, properties);
  }

  override endElement(): void {
    this.next.endElement();
    if (this.#held.length === 0) return;
    for (const [target, ...rest] of this.#held.splice(0))
      this.next.processingInstruction(target.slice(1), ...rest);
  }

  /** The stamp was itself the match, so its element's end is further on. */
  protected override beforeClose(): void {
    for (const stamp of this.#held) this.next.processingInstruction(...stamp);
  }
}
