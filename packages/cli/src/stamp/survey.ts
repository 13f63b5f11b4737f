import { SIGMA, SIGMA2, StampFilter } from "@x/checksum";
import {
  copyLocation,
  type Location,
  ProxyReceiver,
  Sink,
  type StartTag,
  withAttribute,
} from "@x/receiver-core";

/** A stamp that a document has. */
export interface OldStamp {
  readonly target: string;
  readonly location: Location;
  readonly isAfterRoot: boolean;
}

/** Learns where a document's root and stamps are, and what its new stamps must be. */
export class Survey extends ProxyReceiver {
  /** The new stamps by target, Σ first. */
  readonly stamps: ReadonlyMap<string, string>;
  readonly oldStamps: OldStamp[] = [];
  root: Location | undefined;
  readonly #rootAttributes: Readonly<Record<string, string>>;
  #depth = 0;

  /** @param rootAttributes Values to set on the root before anything is computed. */
  constructor(rootAttributes: Readonly<Record<string, string>>) {
    const collector = new StampCollector();
    super(new StampFilter(collector));
    this.stamps = collector.stamps;
    this.#rootAttributes = rootAttributes;
  }

  /** Whether stamping must touch more than the stamps after the root. */
  get changesContent(): boolean {
    return (
      Object.keys(this.#rootAttributes).length > 0 || this.oldStamps.some(({ isAfterRoot }) => !isAfterRoot)
    );
  }

  override startElement(tag: StartTag): void {
    if (this.#depth++ > 0) {
      this.next.startElement(tag);
      return;
    }
    this.root = copyLocation(tag.location);
    this.next.startElement(
      Object.entries(this.#rootAttributes).reduce((root, pair) => withAttribute(root, ...pair), tag),
    );
  }

  override endElement(): void {
    this.#depth--;
    this.next.endElement();
  }

  override processingInstruction(target: string, data: string, location?: Location): void {
    if (location && (target === SIGMA || target === SIGMA2)) {
      this.oldStamps.push({
        target,
        location: copyLocation(location),
        isAfterRoot: !!this.root && this.#depth === 0,
      });
    }
    this.next.processingInstruction(target, data, location);
  }
}

class StampCollector extends Sink {
  readonly stamps = new Map<string, string>();

  override processingInstruction(target: string, data: string): void {
    if (target === SIGMA || target === SIGMA2) this.stamps.set(target, data);
  }
}
