import {
  type Decliner,
  type DocType,
  declinerOf,
  flatten,
  type Item,
  itemKind,
  type Location,
  type Needs,
  type PipelineConfiguration,
  type Receiver,
  SequenceReceiver,
  type Stage,
  type StartTag,
} from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import type { Recording } from "../recording.ts";

/** What the jobs of one stream share. */
export interface Workshop {
  readonly stage: (next: Receiver, fields: never) => Receiver;
  readonly configuration: PipelineConfiguration;
  readonly systemId: string | undefined;
  readonly next: Receiver;
}

/** A filter that sends this many events between two calls of `drain` is held to the destination's pace. */
const EVENTS_PER_DRAIN = 1024;

/** What a job's filter sends to. It has no life of its own: the stream around it is opened and closed once. */
export class Outlet extends SequenceReceiver {
  /** The destination, or a recording while earlier jobs are unfinished. */
  target: Receiver;
  readonly #next: Receiver;
  #events = 0;
  /** Whether a value that it is sent first must be kept from one that the match before has ended in. */
  partsValues = false;

  constructor(next: Receiver) {
    super();
    this.target = this.#next = next;
  }

  override startDocument(properties?: number): void {
    this.target.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.target.docType(docType, location, properties);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.target.setUnparsedEntity(name, systemId, publicId);
  }

  startElement(tag: StartTag): void {
    this.#events++;
    this.target.startElement(tag);
  }

  endElement(): void {
    this.target.endElement();
  }

  characters(text: string, location?: Location, properties?: number): void {
    this.#events++;
    this.target.characters(text, location, properties);
  }

  comment(text: string, location?: Location, properties?: number): void {
    this.target.comment(text, location, properties);
  }

  processingInstruction(target: string, data: string, location?: Location, properties?: number): void {
    this.target.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.target.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    // Two values in a row get a space between them, unless text comes between.
    if (this.partsValues && startsWithValue(item)) this.target.characters("");
    this.partsValues = false;
    this.#events++;
    this.target.append(item, location, properties);
  }

  override endDocument(): void {
    this.target.endDocument();
  }

  /** Draining the destination after every small match would make as many small writes. */
  override drain(): Promise<void> | undefined {
    if (this.#events < EVENTS_PER_DRAIN) return undefined;
    this.#events = 0;
    return this.target.drain();
  }

  override usesTypeAnnotations(): boolean {
    return this.#next.usesTypeAnnotations();
  }
}

function startsWithValue(item: Item): boolean {
  const [first] = flatten(item);
  return first !== undefined && itemKind(first) === "atomic";
}

/** One match, and the filter that runs on it. */
export class Job {
  readonly node: Node;
  readonly outlet: Outlet;
  /** Whether its result goes to the destination, and not into its element's start tag. */
  readonly isInLine: boolean;
  readonly fields: unknown;
  /** Its events, while it waits for its turn to start. */
  input: Recording | undefined;
  /** Its result, while it waits for its turn to go out; and what follows it, up to the next job. */
  output: Recording | undefined;
  after: Recording | undefined;
  filter: Receiver | undefined;
  state: "reading" | "read" | "closed" | "done" = "reading";
  failure: { readonly error: unknown } | undefined;
  #decliner: Decliner | undefined;

  constructor(node: Node, outlet: Outlet, isInLine: boolean, fields: unknown) {
    this.fields = fields;
    this.node = node;
    this.outlet = outlet;
    this.isInLine = isInLine;
  }

  /** Where its events go. */
  get receiver(): Receiver {
    return (this.input ?? this.filter) as Receiver;
  }

  getNeeds(): Needs | undefined {
    if (this.input !== undefined) return undefined;
    this.#decliner ??= declinerOf(this.filter as Receiver);
    return this.#decliner?.();
  }

  start({ stage, configuration, systemId }: Workshop): void {
    const filter =
      this.fields === undefined ? (stage as Stage)(this.outlet) : stage(this.outlet, this.fields as never);
    filter.setPipelineConfiguration(configuration);
    if (systemId !== undefined) filter.setSystemId(systemId);
    this.filter = filter;
    filter.open();
    const { input } = this;
    this.input = undefined;
    input?.play(filter);
  }

  /** Closes the filter, and tells what it still waits for. */
  close(): Promise<void> | undefined {
    const filter = this.filter as Receiver;
    this.state = "closed";
    filter.close();
    return filter.drain();
  }

  /** Aborts the filter if it is open, and cuts it off from the destination. */
  abort(reason: unknown, discard: Receiver): void {
    const isOpen = this.state === "reading" || this.state === "read";
    this.state = "done";
    this.outlet.target = discard;
    if (isOpen) this.filter?.abort(reason);
  }
}
