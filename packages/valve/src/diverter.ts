import type { Receiver } from "@x/receiver-core";
import { type Route, Router } from "./router.ts";
import { drainBoth, introduce } from "./switch.ts";

/**
 * A router, so that the prolog stays with its document and an unused side output is never made. Unlike a
 * route, `next` exists either way, and gets an empty stream if it loses.
 */
export class Diverter extends Router {
  readonly #next: Receiver;
  #side: Receiver | undefined;
  /** Whether `next` has been opened: never, for this stream, or only for an earlier one. */
  #nextUse: "none" | "current" | "earlier" = "none";

  constructor(next: Receiver, diversion: Route) {
    const divert: Route["create"] = (tag) => {
      this.#side = diversion.create(tag);
      return this.#side;
    };
    const pass = (): Receiver => {
      this.#nextUse = "current";
      return next;
    };
    super([{ ...diversion, create: divert }, { create: pass }]);
    this.#next = next;
  }

  override open(): void {
    super.open();
    this.#side = undefined;
    if (this.#nextUse === "current") this.#nextUse = "earlier";
  }

  override close(): void {
    try {
      super.close();
    } catch (error) {
      if (this.#openLoser()) this.#next.abort(error);
      throw error;
    }
    if (this.#openLoser()) this.#next.close();
  }

  override abort(reason: unknown): void {
    try {
      super.abort(reason);
    } finally {
      if (this.#openLoser()) this.#next.abort(reason);
    }
  }

  override drain(): Promise<void> | undefined {
    // Until it is opened again, `next` would report the failure of its last stream.
    if (this.#nextUse === "earlier") return this.#side?.drain();
    return this.#side ? drainBoth(this.#side, this.#next) : this.#next.drain();
  }

  /** Opens `next` unless this stream has done so, and tells whether it did. */
  #openLoser(): boolean {
    if (this.#nextUse === "current") return false;
    this.#nextUse = "current";
    // Without the mark, filters would take this for a stream whose content went missing.
    const configuration = { ...this.getPipelineConfiguration(), isBypassed: true };
    introduce(this.#next, configuration, this.getSystemId());
    try {
      this.#next.open();
    } catch (error) {
      this.#next.abort(error);
      throw error;
    }
    return true;
  }
}
