import {
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  type SequenceReceiver,
  type StartTag,
  stringValue,
  type XmlNode,
} from "@x/receiver-core";
import type { Matches } from "./matches.ts";

/** A filter that sends this many events between two calls of `drain` is held to the output's pace. */
const EVENTS_PER_DRAIN = 1024;

/** A side output that the filter of each match opens and closes as its own. It is one stream, in their order. */
export class SharedOutput extends ProxyReceiver {
  readonly #output: Receiver;
  readonly #matches: Matches;
  readonly #stream: () => SequenceReceiver | undefined;
  #state: "unused" | "open" | "ended" = "unused";
  /** How many filters have opened it and not closed it. */
  #users = 0;
  #events = 0;
  #lineBreak = "";

  /** @param stream Has the configuration and the name of the stream that the matches are in. */
  constructor(output: Receiver, matches: Matches, stream: () => SequenceReceiver | undefined) {
    super(output);
    this.#output = output;
    this.#matches = matches;
    this.#stream = stream;
    Object.defineProperty(this, "next", { get: () => matches.routeTo(output) });
  }

  /** Opens the real output, unless it has been. */
  begin(): void {
    if (this.#state !== "unused") return;
    this.#state = "open";
    const systemId = this.#stream()?.getSystemId();
    this.#output.setPipelineConfiguration(this.#stream()?.getPipelineConfiguration() ?? {});
    if (systemId !== undefined) this.#output.setSystemId(systemId);
    this.#output.open();
  }

  /** Closes it. If a filter did not, it may hold half of something, and the job fails for an unfinished output. */
  finish(): void {
    if (this.#users > 0) this.abandon(new Error("a filter did not close its side output"));
    if (this.#state !== "open") return;
    this.#state = "ended";
    this.#output.close();
  }

  abandon(reason: unknown): void {
    if (this.#state !== "open") return;
    this.#state = "ended";
    this.#output.abort(reason);
  }

  drainAll(): Promise<void> | undefined {
    this.#events = 0;
    return this.#state === "unused" || (this.#state === "ended" && this.#users > 0)
      ? undefined
      : this.#output.drain();
  }

  override setPipelineConfiguration(): void {}
  override setSystemId(): void {}
  override abort(): void {}

  override open(): void {
    this.#users++;
    this.begin();
  }

  override close(): void {
    this.#users--;
  }

  /** Draining after every small match would make as many small writes. */
  override drain(): Promise<void> | undefined {
    return this.#events < EVENTS_PER_DRAIN ? undefined : this.drainAll();
  }

  override startElement(tag: StartTag): void {
    this.#events++;
    this.next.startElement(tag);
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.#events++;
    this.next.characters(text, location, properties);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#events++;
    if (item !== this.#matches.current?.item) {
      this.next.append(item, location, properties);
      return;
    }
    // A match that is an attribute or text gets a line, as an element does, or nothing would tell them apart.
    this.next.characters(this.#lineBreak + stringValue(item as XmlNode), location);
    this.#lineBreak = "\n";
  }
}
