import type { Decliner, Declining, PipelineConfiguration, Receiver, StartTag } from "@x/receiver-core";
import { Ancestry } from "./ancestry.ts";
import { countLimitOf, type PathOptions } from "./options.ts";
import { PathFilter } from "./path-filter.ts";

/** What a {@link SelectFilter} takes besides its path. */
export interface SelectOptions extends PathOptions {
  /** Pass on no more than this many matches. */
  readonly limit?: number | undefined;
  /** Called when the last of them has ended. Throw, or fire the parser's signal, to stop reading. */
  readonly onLimit?: (() => void) | undefined;
  /** A match inside another also goes out on its own, after that one. */
  readonly nested?: boolean | undefined;
  /** Give each match the nearest `xml:` attributes of its ancestors that it lacks, as inclusive C14N 1.0 does. */
  readonly inheritXmlAttributes?: boolean | undefined;
}

/** Passes on what an expression gives, outside any document. Attributes, text and values go as appended items. */
export class SelectFilter extends PathFilter implements Declining {
  readonly #next: Receiver;
  readonly #ancestry: Ancestry;
  readonly #limit: number;
  readonly #onLimit: (() => void) | undefined;

  constructor(next: Receiver, path: string, options: SelectOptions = {}) {
    super(path, options, { nested: options.nested, takesValues: true });
    this.#next = next;
    this.#ancestry = new Ancestry(options.inheritXmlAttributes ?? false);
    this.#limit = countLimitOf(options);
    this.#onLimit = options.onLimit;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.#next.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    this.#next.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#ancestry.reset();
    this.#next.open();
    if (this.#limit === 0) this.#onLimit?.();
  }

  override close(): void {
    super.close();
    this.#next.close();
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#next.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#next.drain();
  }

  override usesTypeAnnotations(): boolean {
    return this.#next.usesTypeAnnotations();
  }

  /** What the path cannot match is declined, and inside a match whatever the destination declines. */
  getDecliner(): Decliner | undefined {
    return this.declinerTo(this.#next);
  }

  protected override enterOutside(tag: StartTag): void {
    this.#ancestry.enter(tag);
  }

  protected override leaveOutside(): void {
    this.#ancestry.leave();
  }

  protected override outermostTag(tag: StartTag): StartTag {
    return this.#ancestry.detach(tag);
  }

  protected beginMatch(index: number): Receiver | undefined {
    return index < this.#limit ? this.#next : undefined;
  }

  protected endMatch(count: number): void {
    if (count === this.#limit) this.#onLimit?.();
  }
}
