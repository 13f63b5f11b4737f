import {
  type AtomicValue,
  type PipelineConfiguration,
  type Stage,
  type XmlElement,
  XmlError,
  type XmlNode,
} from "@x/receiver-core";
import { Mapper } from "./mapper.ts";
import { RecordBuilder } from "./record-builder.ts";

/** What takes an item's place. An array stands for its members, and `null` for nothing. */
export type Mapped = XmlNode | AtomicValue | null | readonly Mapped[];

/** The limit of {@link mapNodes}. */
export interface MapNodesOptions {
  /** How large one item may be: characters of XML, and 20 for each node. 64 Mi by default. */
  readonly maxRecordSize?: number | undefined;
}

/**
 * A stage that builds each top-level item into a node, and sends what `fn` returns in its place, in order. An
 * asynchronous `fn` is called for one item at a time. Annotate its parameter if the items are not elements.
 */
export function mapNodes<Given extends XmlNode | AtomicValue = XmlElement>(
  fn: (node: Given) => Mapped | PromiseLike<Mapped>,
  { maxRecordSize = 64 * 1024 * 1024 }: MapNodesOptions = {},
): Stage {
  if (typeof fn !== "function")
    throw new XmlError("XML_BAD_CALL", "`mapNodes` takes a function, such as (node) => node");
  if (typeof maxRecordSize !== "number" || !(maxRecordSize > 0))
    throw new XmlError("XML_BAD_OPTION", "`maxRecordSize` must be a positive number");
  return (next) => new NodeMapper(new Mapper(next, fn), maxRecordSize);
}

/** Events build the records, and the stream's life goes to the mapper that takes them. */
class NodeMapper extends RecordBuilder {
  readonly #mapper: Mapper;

  constructor(mapper: Mapper, maxSize: number) {
    super(maxSize, (record) => mapper.take(record));
    this.#mapper = mapper;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.#mapper.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    this.#mapper.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#mapper.open();
  }

  override close(): void {
    try {
      super.close();
    } catch (error) {
      this.abort(error);
      throw error;
    }
    this.#mapper.close();
  }

  override abort(reason: unknown): void {
    this.#mapper.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#mapper.drain();
  }
}
