import { decompose } from "./decompose.ts";
import { unexpandedEntityError } from "./error.ts";
import type { Item } from "./items.ts";
import type { Location } from "./location.ts";
import type { DocType, NameCoder, PipelineConfiguration, Receiver } from "./receiver.ts";
import type { StartTag } from "./tag.ts";

/** The base of a receiver that handles events itself. It takes appended items apart into those events. */
export abstract class SequenceReceiver implements Receiver {
  #configuration: PipelineConfiguration = {};
  #systemId: string | undefined;

  abstract startElement(tag: StartTag): void;
  abstract endElement(): void;
  abstract characters(text: string, location?: Location, properties?: number): void;
  abstract comment(text: string, location?: Location, properties?: number): void;
  abstract processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void;

  setPipelineConfiguration(configuration: PipelineConfiguration): void {
    this.#configuration = configuration;
  }

  /** The configuration that the source set; empty if it set none. */
  getPipelineConfiguration(): PipelineConfiguration {
    return this.#configuration;
  }

  /** The configuration's name pool, if it has one. */
  getNamePool(): NameCoder | undefined {
    return this.#configuration.namePool;
  }

  setSystemId(systemId: string): void {
    this.#systemId = systemId;
  }

  /** The name of the input, if the source gave one. */
  getSystemId(): string | undefined {
    return this.#systemId;
  }

  open(): void {}
  startDocument(_properties?: number): void {}
  docType(_docType: DocType, _location?: Location, _properties?: number): void {}
  setUnparsedEntity(_name: string, _systemId: string, _publicId?: string): void {}
  endDocument(): void {}
  close(): void {}
  abort(_reason: unknown): void {}

  /** Refuses the reference, so that a receiver loses content only when it chooses to. */
  entityReference(name: string, location?: Location): void {
    throw unexpandedEntityError(name, location);
  }

  append(item: Item, location?: Location, properties?: number): void {
    this.decompose(item, location, properties);
  }

  drain(): Promise<void> | undefined {
    return undefined;
  }

  usesTypeAnnotations(): boolean {
    return false;
  }

  /** Whether appended items stay whole, and are not taken apart into events. */
  handlesAppend(): boolean {
    return false;
  }

  /**
   * Sends `item` to this receiver's own methods as events, with a space between adjacent atomic values.
   * @param afterAtomic Whether the event before was an atomic value, which the item is then spaced from.
   * @returns Whether the item ended with an atomic value.
   */
  protected decompose(item: Item, location?: Location, properties = 0, afterAtomic = false): boolean {
    return decompose(this, item, location, properties, afterAtomic);
  }
}
