import { type PluginContext, type PluginReport, pipe, type Receiver, Sink } from "@x/receiver-core";
import type { NodeWritable } from "@x/receiver-core/output";
import { type SerializerOptions, XmlSerializer } from "@x/serializer";
import type { Branch } from "./config.ts";

/** What building a pipeline needs of the command. */
export interface Host {
  readonly branches: ReadonlyMap<string, Branch>;
  readonly serializerOptions: SerializerOptions;
  openStream(path: string): NodeWritable;
  report(filter: string, result: PluginReport): void;
}

/** Builds a branch, and through its filters their side branches. No output is touched until it is opened. */
export function buildBranch({ filters, output, indent }: Branch, host: Host): Receiver {
  // Side branches are built at once, so that a bad option in one is refused even if it is never used.
  const built = new Map<unknown, Receiver>();
  const stages = filters.map(({ plugin, options }) => {
    for (const value of Object.values(options)) {
      const branch = host.branches.get(value as string);
      if (branch) built.set(value, buildBranch(branch, host));
    }
    const context: PluginContext = {
      openOutput: (name) => built.get(name) ?? buildBranch({ filters: [], output: name }, host),
      report: (result) => host.report(plugin.name, result),
    };
    return plugin.create(options, context);
  });
  if (output === undefined) return pipe(...stages, new Sink());
  return pipe(
    ...stages,
    new OutputSerializer(() => host.openStream(output), { ...host.serializerOptions, indent }),
  );
}

/** A serializer whose stream is made when it is opened. */
class OutputSerializer extends XmlSerializer {
  readonly #connect: () => void;

  constructor(openStream: () => NodeWritable, options: SerializerOptions) {
    let stream: NodeWritable | undefined;
    let onError: (error: Error) => void;
    super(
      {
        write: (bytes, done) => (stream as NodeWritable).write(bytes, done),
        end: (done) => stream?.end(done),
        on(_event, listener) {
          onError = listener;
        },
        off() {},
      },
      options,
    );
    this.#connect = () => {
      stream = openStream();
      stream.on("error", onError);
    };
  }

  override open(): void {
    this.#connect();
    super.open();
  }
}
