import {
  type Decliner,
  type PipelineConfiguration,
  ProxyReceiver,
  type Receiver,
  Sink,
  type Stage,
  XmlError,
} from "@x/receiver-core";
import type { Fields, RecordOf } from "../inference.ts";
import type { PathOptions } from "../options.ts";
import type { MatchSummary } from "../stream/search.ts";
import { Dispatcher } from "./dispatcher.ts";
import { Nester } from "./nester.ts";

/** What {@link within} takes besides its path and its stage. */
export interface WithinOptions extends PathOptions {
  /** How many matches may be in filters at once, if those are asynchronous. 1 by default. */
  readonly concurrency?: number | undefined;
  /** A match inside another has a filter too, and the outer one gets its result. They cannot be asynchronous then. */
  readonly nested?: boolean | undefined;
  /** A path that ends in `element/@name` also matches where that is missing, as an empty attribute. */
  readonly createsAttributes?: boolean | undefined;
  /** Told what the path has found, once the input has ended. Throwing fails the stream. */
  readonly onSummary?: ((summary: MatchSummary) => void) | undefined;
}

/**
 * A stage that runs a fresh filter on each match of a path, and lets the rest pass. The filter gets the match as a
 * stream of its own, an attribute or text as an appended item, and what it sends takes the match's place.
 */
export function within(path: string, stage: Stage, options?: WithinOptions): Stage;
/** With `fields`, which are read from each match as for `records`, the stage gets those as its second argument. */
export function within<const Declared extends Fields>(
  path: string,
  stage: (next: Receiver, fields: RecordOf<Declared>) => Receiver,
  options: WithinOptions & { readonly fields: Declared },
): Stage;
export function within(
  path: string,
  stage: (next: Receiver, fields: never) => Receiver,
  options: WithinOptions = {},
): Stage {
  const { concurrency = 1 } = options;
  if (!(concurrency >= 1) || Math.floor(concurrency) !== concurrency)
    throw new XmlError("XML_BAD_OPTION", "`concurrency` must be a positive whole number");
  if (typeof stage !== "function")
    throw new XmlError("XML_BAD_CALL", "`within` takes a stage, such as (next) => new CommentStripper(next)");
  const Runner = options.nested ? Nester : Dispatcher;
  // A bad path is refused now, and not when the pipeline is joined.
  new Runner(new Sink(), stage, path, options);
  return (next) => new Within(new Runner(next, stage, path, options), options.onSummary);
}

/** Events go to the search, and the stream's life to the dispatcher that listens to it. */
class Within extends ProxyReceiver {
  readonly #dispatcher: Dispatcher | Nester;
  readonly #onSummary: WithinOptions["onSummary"];

  constructor(dispatcher: Dispatcher | Nester, onSummary: WithinOptions["onSummary"]) {
    super(dispatcher.search.input);
    this.#dispatcher = dispatcher;
    this.#onSummary = onSummary;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    this.#dispatcher.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    this.#dispatcher.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#dispatcher.open();
  }

  override close(): void {
    try {
      super.close();
      this.#onSummary?.(this.#dispatcher.search.summary);
    } catch (error) {
      this.#dispatcher.abort(error);
      throw error;
    }
    this.#dispatcher.close();
  }

  override abort(reason: unknown): void {
    this.#dispatcher.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#dispatcher.drain();
  }

  override getDecliner(): Decliner | undefined {
    return this.#dispatcher instanceof Dispatcher ? this.#dispatcher.getDecliner() : undefined;
  }

  /** No filter exists between matches, so it cannot be known whether one will. */
  override usesTypeAnnotations(): boolean {
    return true;
  }
}
