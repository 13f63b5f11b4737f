import {
  type Decliner,
  declinerOf,
  type Location,
  type PluginReport,
  ProxyReceiver,
  pipe,
  type Receiver,
  Sink,
  type StartTag,
} from "@x/receiver-core";
import { type SerializerOptions, XmlSerializer } from "@x/serializer";
import type { CreatePrinter } from "../io/whole-records.ts";
import { type AtContext, type AtHost, applyAt } from "./at.ts";
import type { Branch } from "./config.ts";

/** What building a pipeline needs of the command. */
export interface Host extends AtHost {
  readonly branches: ReadonlyMap<string, Branch>;
  readonly serializerOptions: SerializerOptions;
  print(path: string, createPrinter: CreatePrinter): Receiver;
  report(filter: string, result: PluginReport, match?: Location): void;
  hasFailed(): boolean;
}

/** Builds a branch, and through its filters their side branches. No output is touched until it is opened. */
export function buildBranch({ filters, output, indent }: Branch, host: Host): Receiver {
  // Side branches are built at once, so that a bad option in one is refused even if it is never used.
  const built = new Map<unknown, Receiver>();
  const stages = filters.map((filter) => {
    const { plugin, options, at } = filter;
    for (const value of Object.values(options)) {
      const branch = host.branches.get(value as string);
      if (branch) built.set(value, buildBranch(branch, host));
    }
    const context: AtContext = {
      openOutput: (name) => built.get(name) ?? buildBranch({ filters: [], output: name }, host),
      report: (result, match) => host.report(plugin.name, result, match),
      hasFailed: () => host.hasFailed(),
    };
    return at === undefined ? plugin.create(options, context) : applyAt(at, filter, context, host);
  });
  if (output === undefined) return pipe(...stages, new Sink());
  const options = { ...host.serializerOptions, indent };
  return pipe(...stages, new Deferred(() => host.print(output, (out) => new XmlSerializer(out, options))));
}

/** Stands for a receiver that is made when it is opened. */
class Deferred extends ProxyReceiver {
  declare protected next: Receiver;
  readonly #create: () => Receiver;

  constructor(create: () => Receiver) {
    super(new Sink());
    this.#create = create;
  }

  override open(): void {
    this.next = this.#create();
    this.next.setPipelineConfiguration(this.getPipelineConfiguration());
    const systemId = this.getSystemId();
    if (systemId !== undefined) this.next.setSystemId(systemId);
    super.open();
  }

  override getDecliner(): Decliner | undefined {
    return declinerOf(this.next);
  }

  // Shaped for V8: unlike the base class's shortcuts, these can be inlined.
  override startElement(tag: StartTag): void {
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    this.next.characters(text, location, properties);
  }
}
