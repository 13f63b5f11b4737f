import {
  type Decliner,
  declinerOf,
  type Needs,
  ProxyReceiver,
  type Receiver,
  type StartTag,
  type Surroundings,
} from "@x/receiver-core";
import { Ancestry } from "../ancestry.ts";
import type { Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";
import { FieldReader } from "../fields.ts";
import type { Fields } from "../inference.ts";
import type { PathOptions } from "../options.ts";
import { Recording } from "../recording.ts";
import { isContainer, type Listener, matchedParts, sendEnd, sendStart } from "../stream/listener.ts";
import { both, EVERYTHING } from "../stream/needs.ts";
import { Search } from "../stream/search.ts";
import { type AttributeResult, withResults } from "./attributes.ts";
import type { Job, Workshop } from "./job.ts";
import { Layout, surroundingsOf } from "./layout.ts";
import { Line } from "./line.ts";
import { attributeJobFor, jobFor } from "./match-jobs.ts";

/** What `within` is told besides its path. */
export interface DispatchOptions extends PathOptions {
  readonly concurrency?: number | undefined;
  readonly createsAttributes?: boolean | undefined;
  readonly fields?: Fields | undefined;
}

/** Hands each match to a job, and the rest to the line's end. As a receiver it has only a stream's life. */
export class Dispatcher extends ProxyReceiver implements Listener {
  readonly search: Search;
  readonly #stage: Workshop["stage"];
  readonly #layout: Layout;
  readonly #fields: FieldReader | undefined;
  readonly #concurrency: number;
  readonly #ancestry = new Ancestry(false);
  #line: Line;
  /** The job whose match is being read. */
  #job: Job | undefined;
  /** The match that has come last, as long as its filter is next in line. */
  #latest: Node | undefined;
  #unregister: (() => void) | undefined;
  #onward: Decliner | undefined;

  constructor(next: Receiver, stage: Workshop["stage"], path: string, options: DispatchOptions) {
    const layout = new Layout(next);
    super(layout);
    this.#layout = layout;
    this.#fields = options.fields && new FieldReader(options.fields, options);
    this.#stage = stage;
    this.#concurrency = options.concurrency ?? 1;
    this.search = new Search(path, options, {
      listener: this,
      readings: this.#fields?.fields ?? [],
      createsAttributes: options.createsAttributes,
    });
    this.#line = this.#newLine();
  }

  get skims(): boolean {
    return this.#job !== undefined;
  }

  get step(): string {
    return this.#fields?.step ?? "";
  }

  get content(): Receiver {
    return this.#job?.receiver ?? this.#line.end;
  }

  override open(): void {
    this.#stop(new Error("another stream has begun"));
    this.search.reset();
    this.#ancestry.reset();
    this.#line = this.#newLine();
    super.open();
    this.#unregister = this.getPipelineConfiguration().beforeAbort?.(() => this.#flush());
  }

  /** That of the search, which asks `getNeeds`. */
  override getDecliner(): Decliner | undefined {
    this.#onward = declinerOf(this.#layout);
    return declinerOf(this.search.input);
  }

  getNeeds(): Needs | undefined {
    if (this.#job !== undefined) return this.#job.getNeeds();
    const onward = this.#line.isEmpty ? this.#onward?.() : undefined;
    // The next match may decline what the destination does not.
    return both(onward ?? EVERYTHING, this.search.needs);
  }

  enter(node: Node, run: Run): void {
    const { search } = this;
    if (this.#job !== undefined) {
      search.nested += matchedParts(node).length + (node.isMatch ? 1 : 0);
      sendStart(node, this.#job.receiver);
    } else if (node.isMatch) {
      const fields = this.#fields?.read(node, run);
      if (run.blockedOn !== undefined) return;
      search.count++;
      search.nested += matchedParts(node).length;
      this.#begin(node, fields);
    } else if (node.tag === undefined) {
      sendStart(node, this.#line.end);
    } else {
      const parts = matchedParts(node);
      const fields = this.#fields && parts.map((part) => this.#fields?.read(part, run));
      if (run.blockedOn !== undefined) return;
      this.#ancestry.enter(node.tag);
      this.#passTag(node.tag, parts, fields);
    }
  }

  leave(node: Node): void {
    const job = this.#job;
    sendEnd(node, this.content);
    if (job === undefined && node.tag !== undefined) this.#ancestry.leave();
    if (job?.node !== node) return;
    this.#job = undefined;
    this.#line.finish(job);
  }

  override abort(reason: unknown): void {
    this.#stop(reason);
    super.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    const line = this.#line;
    const onward = (): Promise<void> | undefined => {
      const [own, next] = [this.#job?.filter?.drain(), this.next.drain()];
      const both = own && next ? Promise.all([own, next]).then(() => {}) : (own ?? next);
      return both?.catch((error) => {
        line.abort(error);
        throw error;
      });
    };
    const pending = line.drain();
    return pending ? this.#afterEarlier(pending).then(onward) : onward();
  }

  protected override beforeClose(): Promise<void> | undefined {
    const pending = this.#line.drain(true);
    this.#unregister?.();
    return pending && this.#afterEarlier(pending);
  }

  /** A failure is reported once what came before it has been written. */
  #afterEarlier(pending: Promise<void>): Promise<void> {
    return pending.catch(async (error) => {
      this.#layout.release();
      await this.next.drain();
      throw error;
    });
  }

  /** The input has failed, and the whole matches before that place still go out. */
  async #flush(): Promise<void> {
    await this.#afterEarlier(Promise.resolve(this.#line.drain(true)));
    this.#layout.release();
    await this.next.drain();
  }

  #surroundings(): Surroundings {
    const layout = (): Layout | undefined =>
      this.#latest && this.#latest === this.#line.starting && !this.#ancestry.preserves
        ? this.#layout
        : undefined;
    return surroundingsOf(() => this.#line.starting, layout);
  }

  #newLine(): Line {
    const [configuration, systemId] = [
      { ...this.getPipelineConfiguration(), surroundings: this.#surroundings() },
      this.getSystemId(),
    ];
    return new Line({ stage: this.#stage, configuration, systemId, next: this.next }, this.#concurrency);
  }

  #stop(reason: unknown): void {
    this.#unregister?.();
    this.#line.abort(reason);
    this.#job = undefined;
  }

  #begin(node: Node, fields: unknown): void {
    const [job, send] = jobFor(node, this.#ancestry, this.next, fields);
    this.#latest = this.#line.isEmpty ? node : undefined;
    this.#line.add(job);
    send(job.receiver);
    if (isContainer(node)) this.#job = job;
    else this.#line.finish(job);
  }

  #passTag(tag: StartTag, parts: readonly Node[], fields: readonly unknown[] | undefined): void {
    if (parts.length === 0) {
      this.search.see(tag.name);
      this.#line.end.startElement(tag);
      return;
    }
    this.#latest = undefined;
    const results = parts.map((part, i) => this.#runOnAttribute(part, fields?.[i]));
    const { end } = this.#line;
    if (end instanceof Recording) end.record((out) => out.startElement(withResults(tag, results)));
    else end.startElement(withResults(tag, results));
  }

  #runOnAttribute(node: Node, fields: unknown): AttributeResult {
    const [job, send, result] = attributeJobFor(node, this.next, fields);
    this.search.count++;
    this.#line.add(job);
    send(job.receiver);
    this.#line.finish(job);
    return result;
  }
}
