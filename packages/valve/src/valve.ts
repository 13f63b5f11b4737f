import type { DocType, Location, PipelineConfiguration, Receiver, StartTag } from "@x/receiver-core";
import { type Deferred, drainBoth, Switch, takesItemsWhole } from "./switch.ts";

/**
 * Sends events to the primary until the first element. If that is in the test namespace, it and all that
 * follows go to the secondary. Both are opened and closed, and both see their documents start and end.
 */
export class Valve extends Switch {
  readonly #testNamespace: string;
  readonly #primary: Receiver;
  readonly #secondary: Receiver;
  /** For each open document, what the secondary must be told of it: its start and its declarations. */
  readonly #openDocuments: Deferred[][] = [];
  #hasChosen = false;
  #wasDiverted = false;
  #isSecondaryOpen = false;

  constructor(testNamespace: string, primary: Receiver, secondary: Receiver) {
    super();
    this.#testNamespace = testNamespace;
    this.#primary = primary;
    this.#secondary = secondary;
  }

  /** Whether the first element has come, and was in the test namespace. */
  wasDiverted(): boolean {
    return this.#wasDiverted;
  }

  override setPipelineConfiguration(configuration: PipelineConfiguration): void {
    super.setPipelineConfiguration(configuration);
    this.#primary.setPipelineConfiguration(configuration);
    this.#secondary.setPipelineConfiguration(configuration);
  }

  override setSystemId(systemId: string): void {
    super.setSystemId(systemId);
    this.#primary.setSystemId(systemId);
    this.#secondary.setSystemId(systemId);
  }

  override open(): void {
    super.open();
    this.#openDocuments.length = 0;
    this.#hasChosen = false;
    this.#wasDiverted = false;
    this.#isSecondaryOpen = false;
    this.#primary.open();
    this.#isSecondaryOpen = true;
    this.#secondary.open();
  }

  override startDocument(properties?: number): void {
    if (!this.#hasChosen) this.#openDocuments.push([(out) => out.startDocument(properties)]);
    super.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#openDocuments.at(-1)?.push((out) => out.docType(docType, location, properties));
    super.docType(docType, location, properties);
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#openDocuments.at(-1)?.push((out) => out.setUnparsedEntity(name, systemId, publicId));
    super.setUnparsedEntity(name, systemId, publicId);
  }

  override endDocument(): void {
    this.#openDocuments.pop();
    super.endDocument();
  }

  override close(): void {
    try {
      this.#primary.close();
    } catch (error) {
      this.#secondary.abort(error);
      throw error;
    }
    this.#secondary.close();
  }

  override abort(reason: unknown): void {
    try {
      this.#primary.abort(reason);
    } finally {
      if (this.#isSecondaryOpen) this.#secondary.abort(reason);
    }
  }

  override drain(): Promise<void> | undefined {
    return drainBoth(this.#primary, this.#secondary);
  }

  override usesTypeAnnotations(): boolean {
    return this.#primary.usesTypeAnnotations() || this.#secondary.usesTypeAnnotations();
  }

  override handlesAppend(): boolean {
    return takesItemsWhole(this.#primary) || takesItemsWhole(this.#secondary);
  }

  protected early(event: Deferred): void {
    event(this.#primary);
  }

  protected choose(tag: StartTag): Receiver {
    const documents = this.#openDocuments.splice(0);
    this.#hasChosen = true;
    this.#wasDiverted = tag.name.uri === this.#testNamespace;
    if (!this.#wasDiverted) return this.#primary;
    for (const events of documents) {
      this.#primary.endDocument();
      for (const event of events) event(this.#secondary);
    }
    return this.#secondary;
  }
}
