import {
  type Item,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type Stage,
  type StartTag,
  XmlError,
  type XmlNode,
} from "@x/receiver-core";
import { Ancestry } from "../ancestry.ts";
import { locationOf, type Node } from "../evaluate/node.ts";
import { attributeOf, toItem } from "../items.ts";
import type { PathOptions } from "../options.ts";
import { Recording } from "../recording.ts";
import { isContainer, type Listener, matchedParts, sendEnd, sendStart } from "../stream/listener.ts";
import { Search } from "../stream/search.ts";
import { AttributeResult, withResults } from "./attributes.ts";
import { Job, Outlet } from "./job.ts";
import { Line } from "./line.ts";

/** The result of a text node. One that comes back as it went is sent as the events that it came as. */
class TextOutlet extends Outlet {
  readonly item: XmlNode;
  readonly #send: (out: Receiver) => void;

  constructor(next: Receiver, node: Node) {
    super(next);
    // A copy, since the node is stripped of its events once it has gone by.
    const original = { ...node } as Node;
    this.item = toItem(node);
    this.#send = (out) => sendStart(original, out);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (item === this.item) this.#send(this.target);
    else super.append(item, location, properties);
  }
}

/** The result of an element under `xml:space="preserve"`. Back among its ancestors, it needs no mark of that. */
class UnmarkingOutlet extends Outlet {
  override startElement(tag: StartTag): void {
    super.startElement({ ...tag, properties: tag.properties & ~ReceiverOption.PRESERVE_SPACE });
  }
}

/** Hands each match to a job, and the rest to the line's end. As a receiver it has only a stream's life. */
export class Dispatcher extends ProxyReceiver implements Listener {
  readonly search: Search;
  readonly #stage: Stage;
  readonly #concurrency: number;
  readonly #ancestry = new Ancestry(false);
  #line: Line;
  /** The job whose match is being read. */
  #job: Job | undefined;
  #unregister: (() => void) | undefined;

  constructor(
    next: Receiver,
    stage: Stage,
    path: string,
    options: PathOptions & { readonly concurrency?: number | undefined },
  ) {
    super(next);
    this.#stage = stage;
    this.#concurrency = options.concurrency ?? 1;
    this.search = new Search(path, options, { listener: this });
    this.#line = this.#newLine();
  }

  get skims(): boolean {
    return this.#job !== undefined;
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

  enter(node: Node): void {
    const { search } = this;
    if (this.#job !== undefined) {
      search.nested += matchedParts(node).length + (node.isMatch ? 1 : 0);
      sendStart(node, this.#job.receiver);
    } else if (node.isMatch) {
      search.count++;
      search.nested += matchedParts(node).length;
      this.#begin(node);
    } else if (node.tag === undefined) {
      sendStart(node, this.#line.end);
    } else {
      this.#ancestry.enter(node.tag);
      this.#passTag(node.tag, matchedParts(node));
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
      await this.next.drain();
      throw error;
    });
  }

  /** The input has failed, and the whole matches before that place still go out. */
  async #flush(): Promise<void> {
    await this.#afterEarlier(Promise.resolve(this.#line.drain(true)));
    await this.next.drain();
  }

  #newLine(): Line {
    const [configuration, systemId] = [this.getPipelineConfiguration(), this.getSystemId()];
    return new Line({ stage: this.#stage, configuration, systemId, next: this.next }, this.#concurrency);
  }

  #stop(reason: unknown): void {
    this.#unregister?.();
    this.#line.abort(reason);
    this.#job = undefined;
  }

  #begin(node: Node): void {
    const tag = node.tag && this.#ancestry.detach(node.tag);
    const text = node.kind === "text" ? new TextOutlet(this.next, node) : undefined;
    const job = new Job(node, text ?? new (tag === node.tag ? Outlet : UnmarkingOutlet)(this.next), true);
    job.outlet.partsValues = node.parent?.tag !== undefined;
    this.#line.add(job);
    if (text) job.receiver.append(text.item, node.location);
    else if (tag) job.receiver.startElement(tag);
    else sendStart(node, job.receiver);
    if (isContainer(node)) this.#job = job;
    else this.#line.finish(job);
  }

  #passTag(tag: StartTag, parts: readonly Node[]): void {
    if (parts.length === 0) {
      this.search.see(tag.name);
      this.#line.end.startElement(tag);
      return;
    }
    const results = parts.map((part) => this.#runOnAttribute(part));
    const { end } = this.#line;
    if (end instanceof Recording) end.record((out) => out.startElement(withResults(tag, results)));
    else end.startElement(withResults(tag, results));
  }

  #runOnAttribute(node: Node): AttributeResult {
    if (node.kind !== "attribute")
      throw new XmlError(
        "XML_BAD_CALL",
        "a filter cannot run on a namespace node; match its element instead",
      );
    const old = attributeOf(node);
    const job = new Job(node, new Outlet(this.next), false);
    const result = new AttributeResult(old);
    job.outlet.target = result;
    this.search.count++;
    this.#line.add(job);
    job.receiver.append(
      { kind: "attribute", name: old.name, value: old.value, type: old.type },
      locationOf(node),
    );
    this.#line.finish(job);
    return result;
  }
}
