import {
  flatten,
  type Item,
  isWhitespace,
  itemKind,
  type Location,
  ProxyReceiver,
  type Receiver,
  type StartTag,
  UNKNOWN_LOCATION,
  unexpandedEntityError,
  XmlError,
} from "@x/receiver-core";
import type { Components } from "./components.ts";
import { limitOf } from "./limits.ts";
import { componentsIn, type Schema } from "./schema.ts";
import { annotated, baseTypeIn, withDefaults } from "./validate/annotations.ts";
import { Assessor } from "./validate/assessor.ts";
import { Findings } from "./validate/findings.ts";
import { Content } from "./validate/frame.ts";
import type { ValidationError } from "./validate/validation-error.ts";

/** What a {@link SchemaValidator} does besides checking, and how much it may hold. */
export interface ValidatorOptions {
  /** Takes each error, and validation goes on, unless it throws. Without it, the first error is thrown. */
  readonly onError?: ((error: ValidationError) => void) | undefined;
  /** Adds the attributes, and the text of empty elements, that the schema has default or fixed values for; or only the `"text"`. */
  readonly defaults?: boolean | "text" | undefined;
  /** The most IDs, keys and references to them that may be kept at one time. The default is 5,000,000. */
  readonly maxKeys?: number | undefined;
  /** The longest text, in characters, that may be held to be checked whole. The default is 10,000,000. */
  readonly maxValueSize?: number | undefined;
}

/**
 * Validates each document, and each element outside any, and passes the events on. They carry their types if anything
 * downstream uses those.
 */
export class SchemaValidator extends ProxyReceiver {
  readonly #components: Components;
  readonly #options: ValidatorOptions;
  #findings: Findings;
  #assessor: Assessor;
  #annotates = false;
  #openDocuments = 0;
  #hasRefusedLooseContent = false;

  constructor(next: Receiver, schema: Schema, options: ValidatorOptions = {}) {
    super(next);
    this.#components = componentsIn(schema);
    this.#options = options;
    [this.#findings, this.#assessor] = this.#afresh();
  }

  override open(): void {
    [this.#findings, this.#assessor] = this.#afresh();
    this.#openDocuments = 0;
    this.#hasRefusedLooseContent = false;
    if (this.next.usesTypeAnnotations()) {
      const configuration = this.getPipelineConfiguration();
      this.next.setPipelineConfiguration({
        ...configuration,
        baseTypeOf: (type) => baseTypeIn(this.#components, type) ?? configuration.baseTypeOf?.(type),
      });
    }
    super.open();
    this.#annotates = this.next.usesTypeAnnotations();
  }

  override startDocument(properties?: number): void {
    this.#openDocuments++;
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    if (--this.#openDocuments === 0) this.#assessor.ids.entities.clear();
    this.next.endDocument();
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#assessor.ids.entities.add(name);
    this.next.setUnparsedEntity(name, systemId, publicId);
  }

  override startElement(tag: StartTag): void {
    const frame = this.#assessor.start(tag, this.#openDocuments > 0);
    const whole = frame !== undefined && this.#options.defaults === true ? withDefaults(frame) : tag;
    this.next.startElement(
      frame !== undefined && this.#annotates ? annotated(whole, frame, this.#components) : whole,
    );
  }

  override endElement(): void {
    if (this.#assessor.frame === undefined)
      throw new XmlError("XML_BAD_CALL", "endElement has no start tag to match");
    const text = this.#assessor.end();
    if (text && this.#options.defaults) this.next.characters(text);
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    if (this.#assessor.frame !== undefined) this.#assessor.text(text, location);
    else if (!isWhitespace(text)) this.#refuseLoose("text", location);
    this.next.characters(text, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    if (this.#assessor.frame?.content !== Content.unchecked) throw unexpandedEntityError(name, location);
    this.next.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.#assessor.frame !== undefined) {
      this.decompose(item, location, properties);
      return;
    }
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      if (kind === "element" || kind === "document") {
        this.decompose(member, location, properties);
        continue;
      }
      if (kind !== "comment" && kind !== "processing-instruction")
        this.#refuseLoose(kind === "atomic" ? "value" : kind, location);
      this.next.append(member, location, properties);
    }
  }

  override handlesAppend(): boolean {
    return false;
  }

  #afresh(): [Findings, Assessor] {
    const options = this.#options;
    const findings = new Findings(options.onError, limitOf(options, "maxKeys"));
    return [findings, new Assessor(this.#components, findings, limitOf(options, "maxValueSize"))];
  }

  /** To let it pass in silence would be to call it valid. */
  #refuseLoose(kind: string, location: Location = UNKNOWN_LOCATION): void {
    if (this.#hasRefusedLooseContent) return;
    this.#hasRefusedLooseContent = true;
    this.#findings.reportAt(
      "cvc-elt.1",
      `this ${kind} is in no element, and only elements can be validated`,
      { path: "/", location },
    );
  }
}
