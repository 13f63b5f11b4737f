import { expandedName, type Receiver, type StartTag, XmlError } from "@x/receiver-core";
import { type Deferred, introduce, Switch, takesItemsWhole } from "./switch.ts";

/** A way out of a {@link Router}. One with neither `namespace` nor `when` takes whatever comes. */
export interface Route {
  /** The namespace that the first element must be in; `""` for none. */
  readonly namespace?: string;
  /** A test that the first element must pass. */
  readonly when?: (tag: StartTag) => boolean;
  /** Makes the destination, if this route wins. There is no tag if the stream ended without an element. */
  readonly create: (tag: StartTag | undefined) => Receiver;
}

/** The limit of a {@link Router}. */
export interface RouterOptions {
  /** How much may be held back before the first element, in characters. 16 Mi by default. */
  readonly maxPrologSize?: number | undefined;
}

/** What a held event counts for, besides its text. */
const EVENT_SIZE = 128;

/** Sends a whole stream down the first route that its first element fits. No other destination is made. */
export class Router extends Switch {
  readonly #routes: readonly Route[];
  readonly #maxPrologSize: number;
  readonly #prolog: Deferred[] = [];
  #prologSize = 0;
  #winner: Receiver | undefined;

  constructor(routes: readonly Route[], options: RouterOptions = {}) {
    super();
    this.#routes = routes;
    this.#maxPrologSize = options.maxPrologSize ?? 16 * 1024 * 1024;
  }

  override open(): void {
    super.open();
    this.#prolog.length = 0;
    this.#prologSize = 0;
    this.#winner = undefined;
  }

  override close(): void {
    try {
      if (this.#winner === undefined) this.choose(undefined);
    } catch (error) {
      this.abort(error);
      throw error;
    }
    this.#winner?.close();
  }

  override abort(reason: unknown): void {
    this.#winner?.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#winner?.drain();
  }

  /** Until there is a winner it cannot be known, so the answer is yes. */
  override usesTypeAnnotations(): boolean {
    return this.#winner?.usesTypeAnnotations() ?? true;
  }

  /** Until there is a winner, items are held whole. */
  override handlesAppend(): boolean {
    return this.#winner === undefined || takesItemsWhole(this.#winner);
  }

  protected early(event: Deferred, size: number): void {
    this.#prolog.push(event);
    this.#prologSize += size + EVENT_SIZE;
    if (this.#prologSize <= this.#maxPrologSize) return;
    const message = `over ${this.#maxPrologSize} characters come before the first element; raise \`maxPrologSize\``;
    throw new XmlError("XML_BUFFER_LIMIT", message);
  }

  protected choose(tag: StartTag | undefined): Receiver {
    const route = this.#routes.find((candidate) => fits(candidate, tag));
    if (route === undefined) {
      const what = tag ? `the element ${expandedName(tag.name)}` : "a stream without an element";
      const message = `no route takes ${what}; add one for it, or a last one with no test`;
      throw new XmlError("XML_NO_ROUTE", message, { location: tag?.location });
    }
    const winner = route.create(tag);
    introduce(winner, this.getPipelineConfiguration(), this.getSystemId());
    this.#winner = winner;
    winner.open();
    for (const event of this.#prolog.splice(0)) event(winner);
    return winner;
  }
}

function fits({ namespace, when }: Route, tag: StartTag | undefined): boolean {
  if (tag === undefined) return namespace === undefined && when === undefined;
  return (namespace === undefined || namespace === tag.name.uri) && (when === undefined || when(tag));
}
