import {
  type Item,
  type Location,
  NamespaceMap,
  qualifiedName,
  SequenceReceiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { type X2jOptions, XMLParser } from "fast-xml-parser";
import { Handover } from "./handover.ts";
import { DECODER, RecordText, restoreNames } from "./record-text.ts";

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
  readonly #parser: XMLParser;
  readonly #handover = new Handover<Value>();
  /** The open elements outside any record, each with the part of `jPath` that is left below it. */
  readonly #ancestors: { tag: StartTag; rest: string | undefined }[] = [];
  readonly #scopes: NamespaceMap[] = [];
  #record: RecordText | undefined;
  #afterAtomic = false;

  constructor({ parserOptions = {}, jPath, maxRecordSize = 64 * 1024 * 1024 }: RecordOptions = {}) {
    super();
    const entityDecoder = parserOptions.entityDecoder ?? DECODER;
    this.#options = { maxNestedTags: Infinity, ...parserOptions, entityDecoder };
    this.#jPath = jPath;
    this.#maxRecordSize = maxRecordSize;
    this.#parser = new XMLParser(this.#options);
  }

  /** Leaving the loop early stops the source, with the error `XML_STOPPED`. */
  [Symbol.asyncIterator](): AsyncIterator<Value> {
    return this.#handover.values();
  }

  startElement(tag: StartTag): void {
    if (this.#record === undefined) this.#enterOutside(tag);
    this.#current()?.startElement(tag, this.#scopes.at(-1) ?? NamespaceMap.EMPTY);
    this.#scopes.push(tag.namespaces);
  }

  endElement(): void {
    this.#scopes.pop();
    const record = this.#current();
    if (record === undefined) this.#ancestors.pop();
    record?.endElement();
    if (record?.depth !== this.#ancestors.length) return;
    this.#record = undefined;
    while (record.depth > 0) record.endElement();
    const value = this.#ancestors.reduce<unknown>(onlyChild, this.#convert(record));
    if (value !== undefined) this.#handover.push(value as Value);
  }

  characters(text: string, _location?: Location, properties = 0): void {
    this.#current()?.characters(text, properties);
  }

  comment(text: string): void {
    this.#current()?.comment(text);
  }

  processingInstruction(target: string, data: string): void {
    this.#current()?.processingInstruction(target, data);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  override close(): void {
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
    if (this.#record === undefined || this.#record.text.length <= this.#maxRecordSize) return this.#record;
    const message = `a record is over ${this.#maxRecordSize} characters; pick smaller ones, or raise \`maxRecordSize\``;
    throw new XmlError("XML_BUFFER_LIMIT", message);
  }

  #enterOutside(tag: StartTag): void {
    const wanted = this.#ancestors.length === 0 ? this.#jPath : this.#ancestors.at(-1)?.rest;
    const name = this.#options.removeNSPrefix ? tag.name.localName : qualifiedName(tag.name);
    if (this.#jPath !== undefined && wanted !== name) {
      this.#ancestors.push({
        tag,
        rest: wanted?.startsWith(`${name}.`) ? wanted.slice(name.length + 1) : undefined,
      });
      return;
    }
    this.#record = new RecordText(this.#options);
    for (const ancestor of this.#ancestors) this.#record.startAncestor(ancestor.tag.name);
  }

  #convert(record: RecordText): unknown {
    try {
      const value: unknown = this.#parser.parse(record.text);
      return record.hasDisguises ? restoreNames(value) : value;
    } catch (cause) {
      const problem = cause instanceof Error ? cause.message : String(cause);
      throw new XmlError("XML_BAD_RECORD", `fast-xml-parser cannot convert this record: ${problem}`, {
        cause,
      });
    }
  }
}

/** Steps into an ancestor, in either of fast-xml-parser's shapes. There is nothing if `updateTag` dropped it. */
function onlyChild(wrapper: unknown): unknown {
  const isOrdered = Array.isArray(wrapper);
  const [inside] = Object.values((isOrdered ? wrapper[0] : wrapper) ?? {});
  const child = Array.isArray(inside) && !isOrdered ? inside[0] : inside;
  return typeof child === "object" && Object.keys(child ?? {}).length > 0 ? child : undefined;
}
