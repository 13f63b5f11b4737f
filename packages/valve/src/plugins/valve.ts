import { definePlugin, type Plugin, type Receiver } from "@x/receiver-core";
import { type Route, Router } from "../router.ts";
import { drainBoth } from "../switch.ts";

/**
 * A router, so that the prolog stays with its document and an unused side output is never made. Unlike a
 * route, `next` exists either way, and gets an empty stream if it loses.
 */
class Diverter extends Router {
  readonly #next: Receiver;
  readonly #won: { side?: Receiver; next?: Receiver };

  constructor(next: Receiver, diversion: Route) {
    const won: { side?: Receiver; next?: Receiver } = {};
    const win = (side: "side" | "next", winner: Receiver): Receiver => {
      won[side] = winner;
      return winner;
    };
    super([
      { ...diversion, create: (tag) => win("side", diversion.create(tag)) },
      { create: () => win("next", next) },
    ]);
    this.#next = next;
    this.#won = won;
  }

  override close(): void {
    try {
      super.close();
    } catch (error) {
      this.#endLoser((next) => next.abort(error));
      throw error;
    }
    this.#endLoser((next) => next.close());
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#endLoser((next) => next.abort(reason));
  }

  override drain(): Promise<void> | undefined {
    return this.#won.side ? drainBoth(this.#won.side, this.#next) : this.#next.drain();
  }

  #endLoser(end: (next: Receiver) => void): void {
    if (this.#won.next) return;
    this.#won.next = this.#next;
    this.#next.open();
    end(this.#next);
  }
}

/** The `valve` filter. */
const plugin: Plugin<{ readonly namespace: string; readonly out: string }> = definePlugin({
  name: "valve",
  summary: "Divert a document whose root element is in a namespace",
  options: {
    namespace: { type: "string", help: "the namespace URI to divert" },
    out: { type: "output", help: "where such a document goes" },
  },
  create:
    ({ namespace, out }, context) =>
    (next) =>
      new Diverter(next, { namespace, create: () => context.openOutput(out) }),
});

export default plugin;
