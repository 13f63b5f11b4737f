import {
  asText,
  isWhitespace,
  type Location,
  qualifiedName,
  refuseUnexpanded,
  SequenceReceiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { ByteWriter, type Destination, type DestinationOptions, Escapes } from "@x/receiver-core/output";
import { CHILDREN, NAME, SEF_NAMESPACE, STAMPS } from "./format.ts";

const VERBATIM = new Escapes({});

/** Writes a document as a `.sef.json` file. Comments and blank text are left out; other text is refused. */
export class SefSerializer extends SequenceReceiver {
  readonly #out: ByteWriter;
  /** For each open element, whether it has had a child. */
  readonly #open: boolean[] = [];
  readonly #stamps = new Map<string, string>();
  #hasRoot = false;

  constructor(destination: Destination, options: DestinationOptions = {}) {
    super();
    this.#out = new ByteWriter(destination, options);
  }

  override open(): void {
    this.#open.length = 0;
    this.#stamps.clear();
    this.#hasRoot = false;
    this.#out.open(this.getPipelineConfiguration());
  }

  startElement(tag: StartTag): void {
    refuseUnexpanded(tag);
    const { name, attributes, location } = tag;
    const isRoot = this.#open.length === 0;
    if (isRoot && this.#hasRoot) throw cannotHold("a second root element", location);
    if (name.uri !== SEF_NAMESPACE)
      throw cannotHold(`<${qualifiedName(name)}>, outside ${SEF_NAMESPACE}`, location);
    this.#hasRoot = true;
    if (!isRoot) this.#write(this.#open.splice(-1, 1, true)[0] ? "," : `,"${CHILDREN}":[`);
    this.#open.push(false);
    this.#write(`{"${NAME}":${JSON.stringify(name.localName)}`);
    for (const { name, value } of attributes) {
      const key = name.localName;
      const isReserved = key === NAME || key === CHILDREN || (isRoot && STAMPS.includes(key));
      if (name.uri !== "" || isReserved) throw cannotHold(`the attribute ${qualifiedName(name)}`, location);
      this.#member(key, value);
    }
  }

  endElement(): void {
    if (this.#open.pop()) this.#write("]");
    // The root stays open for its stamps.
    if (this.#open.length > 0) this.#write("}");
  }

  characters(text: string, location?: Location): void {
    if (!isWhitespace(asText(text))) throw cannotHold("text", location);
  }

  comment(): void {}

  processingInstruction(target: string, data: string, location?: Location): void {
    if (!STAMPS.includes(target)) throw cannotHold(`the processing instruction ${target}`, location);
    this.#stamps.set(target, data);
  }

  override close(): void {
    if (!this.#hasRoot || this.#open.length > 0) {
      const error = cannotHold("a stream without one whole root element", undefined);
      this.abort(error);
      throw error;
    }
    // SaxonJS writes Σ last.
    for (const target of STAMPS.toReversed()) {
      const data = this.#stamps.get(target);
      if (data !== undefined) this.#member(target, data);
    }
    this.#write("}");
    this.#out.close();
  }

  override abort(reason: unknown): void {
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }

  #member(key: string, value: string): void {
    this.#write(`,${JSON.stringify(key)}:${JSON.stringify(asText(value))}`);
  }

  #write(json: string): void {
    this.#out.string(json, VERBATIM, true);
  }
}

function cannotHold(what: string, location: Location | undefined): XmlError {
  return new XmlError("XML_BAD_SEF", `a SaxonJS export file cannot hold ${what}`, { location });
}
