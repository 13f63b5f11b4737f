import { ProxyReceiver, type Receiver, Sink, type StartTag, XmlError } from "@x/receiver-core";
import { Ancestry } from "../ancestry.ts";
import type { Node } from "../evaluate/node.ts";
import type { Run } from "../evaluate/run.ts";
import { FieldReader } from "../fields.ts";
import { isContainer, type Listener, matchedParts, sendEnd, sendStart } from "../stream/listener.ts";
import { Search } from "../stream/search.ts";
import { withResults } from "./attributes.ts";
import type { DispatchOptions } from "./dispatcher.ts";
import type { Job, Workshop } from "./job.ts";
import { Layout, surroundingsOf } from "./layout.ts";
import { attributeJobFor, jobFor } from "./match-jobs.ts";

/** Each event passes the filters of all the matches around it, on the call stack. */
const MAX_NESTING = 256;

/** Like the dispatcher, where a match inside another has a filter too, whose result goes to the outer one's. */
export class Nester extends ProxyReceiver implements Listener {
  readonly search: Search;
  readonly #stage: Workshop["stage"];
  readonly #fields: FieldReader | undefined;
  readonly #ancestry = new Ancestry(false);
  /** The open matches, and in front of the destination and of each one's filter, what follows its lines. */
  readonly #jobs: Job[] = [];
  readonly #layouts: Layout[];

  constructor(next: Receiver, stage: Workshop["stage"], path: string, options: DispatchOptions) {
    const layout = new Layout(next);
    super(layout);
    this.#layouts = [layout];
    this.#stage = stage;
    this.#fields = options.fields && new FieldReader(options.fields, options);
    const { createsAttributes } = options;
    this.search = new Search(path, options, {
      listener: this,
      readings: this.#fields?.fields ?? [],
      createsAttributes,
    });
  }

  get step(): string {
    return this.#fields?.step ?? "";
  }

  get content(): Layout {
    return this.#layouts[this.#jobs.length];
  }

  override open(): void {
    this.#stop(new Error("another stream has begun"));
    this.search.reset();
    this.#ancestry.reset();
    super.open();
  }

  enter(node: Node, run: Run): void {
    const parts = matchedParts(node);
    const fields =
      this.#fields && [...parts, ...(node.isMatch ? [node] : [])].map((it) => this.#fields?.read(it, run));
    if (run.blockedOn !== undefined) return;
    const results = parts.map((part, i) => {
      const [job, send, result] = attributeJobFor(part, this.content, fields?.[i]);
      send(this.#start(job, undefined));
      this.#finish(job);
      return result;
    });
    // The tag in the tree stays as it was, since the path may still ask about it.
    const changed =
      results.length > 0 ? ({ ...node, tag: withResults(node.tag as StartTag, results) } as Node) : node;
    if (node.isMatch) this.#begin(node, changed, fields?.[parts.length]);
    else sendStart(changed, this.content);
    if (node.tag === undefined) return;
    this.search.see(node.name);
    this.#ancestry.enter(node.tag);
  }

  leave(node: Node): void {
    sendEnd(node, this.content);
    if (node.tag !== undefined) this.#ancestry.leave();
    if (!node.isMatch) return;
    this.#layouts.pop()?.release();
    this.#finish(this.#jobs.pop() as Job);
  }

  override abort(reason: unknown): void {
    this.#stop(reason);
    super.abort(reason);
  }

  #begin(node: Node, changed: Node, fields: unknown): void {
    if (this.#jobs.length >= MAX_NESTING)
      throw new XmlError(
        "XML_DEPTH_LIMIT",
        `over ${MAX_NESTING} matches are inside one another; use a narrower path`,
      );
    const outer = this.#ancestry.preserves ? undefined : this.content;
    const indentation = outer?.indentation;
    const [job, send] = jobFor(changed, this.#ancestry, this.content, fields);
    const filter = this.#start(job, outer);
    if (isContainer(node)) {
      this.#jobs.push(job);
      this.#layouts.push(new Layout(filter, { indentation }));
      send(this.content);
    } else {
      send(filter);
      this.#finish(job);
    }
  }

  #start(job: Job, layout: Layout | undefined): Receiver {
    const surroundings = surroundingsOf(
      () => job.node,
      () => layout,
    );
    const configuration = { ...this.getPipelineConfiguration(), surroundings };
    this.search.count++;
    // The source is held to the destination's pace, and no filter need be.
    job.outlet.drain = () => undefined;
    job.start({ stage: this.#stage, configuration, systemId: this.getSystemId(), next: this.content });
    return job.receiver;
  }

  #finish(job: Job): void {
    const pending = job.close();
    if (pending === undefined) return;
    pending.catch(() => {});
    job.outlet.target = new Sink();
    throw new XmlError("XML_BAD_CALL", "with `nested`, the filter of a match cannot be asynchronous");
  }

  #stop(reason: unknown): void {
    this.#layouts.length = 1;
    for (const job of this.#jobs.splice(0).reverse()) job.abort(reason, new Sink());
  }
}
