import {
  asText,
  Handover,
  type Item,
  type Location,
  NamespaceMap,
  qualifiedName,
  SequenceReceiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import type { X2jOptions } from "fast-xml-parser";
import { unsupportedOptions } from "./options.ts";
import { RecordConverter } from "./record-converter.ts";
import { RecordPath } from "./record-path.ts";
import { RecordText } from "./record-text.ts";
import { noteDecoded } from "./references.ts";

/** What counts as a record, and how it becomes an object. */
export interface RecordOptions {
  /** What you would give `new XMLParser()`. Its defaults apply. */
  readonly parserOptions?: X2jOptions | undefined;
  /**
   * Where the records are, such as `catalog.book`. Callbacks and `stopNodes` then see paths as they would in the
   * whole document. Without it, every top-level element is a record, as after a `SelectFilter`.
   */
  readonly jPath?: string | undefined;
  /** The length of the longest record, in characters of XML. 64 Mi by default. */
  readonly maxRecordSize?: number | undefined;
}

/** A destination to loop over with `for await`: it yields what `XMLParser` gives for each record. */
export class RecordReceiver<Value = unknown> extends SequenceReceiver implements AsyncIterable<Value> {
  readonly #options: X2jOptions;
  readonly #jPath: string | undefined;
  readonly #maxRecordSize: number;
  readonly #converter: RecordConverter;
  #handover = new Handover<Value>();
  #path: RecordPath;
  #scopes: NamespaceMap[] = [];
  #record: RecordText | undefined;
  #afterAtomic = false;
  #hasWarnedOfMixedContent = false;

  constructor({ parserOptions = {}, jPath, maxRecordSize = 64 * 1024 * 1024 }: RecordOptions = {}) {
    super();
    this.#options = { ...parserOptions };
    this.#jPath = jPath;
    this.#maxRecordSize = maxRecordSize;
    this.#converter = new RecordConverter(this.#options);
    this.#path = new RecordPath(jPath, this.#options);
  }

  /**
   * The records of the stream that was opened last, or of the first if none has been. Leaving the loop early
   * stops the source, with the error `XML_STOPPED`.
   */
  [Symbol.asyncIterator](): AsyncIterator<Value> {
    return this.#handover.values();
  }

  override open(): void {
    // Before the first stream a loop may be waiting already.
    if (this.#handover.hasEnded) this.#handover = new Handover();
    this.#path = new RecordPath(this.#jPath, this.#options);
    this.#scopes = [];
    this.#record = undefined;
    this.#afterAtomic = false;
    this.#hasWarnedOfMixedContent = false;
    for (const warning of unsupportedOptions(this.#options)) this.#warn(warning);
  }

  startElement(tag: StartTag): void {
    if (this.#record === undefined && this.#path.enter(tag))
      this.#record = new RecordText(this.#options, this.#path.ancestors);
    this.#current()?.startElement(tag, this.#scopes.at(-1) ?? NamespaceMap.EMPTY);
    this.#scopes.push(tag.namespaces);
  }

  endElement(): void {
    this.#scopes.pop();
    const record = this.#current();
    if (record === undefined) this.#path.leave();
    record?.endElement();
    if (record?.isComplete) this.#deliver(record);
  }

  characters(text: string, _location?: Location, properties = 0): void {
    this.#current()?.characters(asText(text), properties);
  }

  comment(text: string): void {
    this.#current()?.comment(asText(text, "a comment"));
  }

  processingInstruction(target: string, data: string): void {
    this.#current()?.processingInstruction(target, asText(data, "an instruction's data"));
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  override close(): void {
    try {
      this.#warn(this.#path.miss(this.getSystemId()));
    } catch (error) {
      // No `abort` follows `close`, and the loop must not wait for ever because `onWarning` threw.
      this.abort(error);
      throw error;
    }
    this.#handover.close();
  }

  override abort(reason: unknown): void {
    this.#handover.fail(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#handover.drain();
  }

  #current(): RecordText | undefined {
    this.#afterAtomic = false;
    if (this.#record === undefined || this.#record.size <= this.#maxRecordSize) return this.#record;
    const message = `a record is over ${this.#maxRecordSize} characters; pick smaller ones, or raise \`maxRecordSize\``;
    throw new XmlError("XML_BUFFER_LIMIT", message);
  }

  #deliver(record: RecordText): void {
    this.#record = undefined;
    const value = this.#converter.convert(record);
    if (value === undefined) return;
    if (this.#options.preserveOrder && /&(amp;)?#/.test(record.text)) noteDecoded(value);
    const scrambled = this.#hasWarnedOfMixedContent ? undefined : this.#converter.scrambledIn(record);
    if (scrambled) {
      this.#hasWarnedOfMixedContent = true;
      this.#warn(mixedContentWarning(scrambled));
    }
    this.#handover.push(value as Value);
  }

  #warn(warning: XmlError | undefined): void {
    if (warning) this.getPipelineConfiguration().onWarning?.(warning);
  }
}

function mixedContentWarning({ name, location }: StartTag): XmlError {
  const message = `<${qualifiedName(name)}> mixes text and elements, and this shape loses their order; use \`preserveOrder\` to keep it`;
  return new XmlError("XML_MIXED_CONTENT", message, { location });
}
