import {
  type AtomicValue,
  flatten,
  type Item,
  isWhitespace,
  itemKind,
  type Location,
  type NodeName,
  refuseUnexpanded,
  SequenceReceiver,
  type StartTag,
  stringValue,
  type XmlAttribute,
  type XmlComment,
  XmlError,
  type XmlNamespace,
  type XmlProcessingInstruction,
  type XmlText,
} from "@x/receiver-core";

export interface RecordLimit {
  /** The length of the longest record, in characters of XML. 64 Mi by default. */
  readonly maxRecordSize?: number | undefined;
}

/** A record that is no element. */
export type Leaf = XmlAttribute | XmlNamespace | XmlText | XmlComment | XmlProcessingInstruction;
export type Scalar = string | number | boolean;

const APPENDED_LEAVES = ["attribute", "namespace", "text"];

export function limitOf(name: string, value: number | undefined, byDefault: number): number {
  if (value === undefined || value >= 1) return value ?? byDefault;
  throw new XmlError("XML_BAD_OPTION", `\`${name}\` must be a number, 1 or more`);
}

/**
 * What the converters share: what counts as a record, and how large one may be. Each outermost element is one,
 * and so is each other node or value outside any document.
 */
export abstract class RecordReader extends SequenceReceiver {
  readonly #maxSize: number;
  #size = 0;
  #documents = 0;
  /** Characters outside any element, which are one record however they were cut. */
  #looseText = "";
  #afterAtomic = false;

  constructor({ maxRecordSize }: RecordLimit) {
    super();
    this.#maxSize = limitOf("maxRecordSize", maxRecordSize, 64 * 1024 * 1024);
  }

  protected abstract get isInRecord(): boolean;
  protected abstract takeLeaf(leaf: Leaf): void;
  protected abstract takeValue(value: Scalar): void;
  protected takeInnerInstruction(_target: string, _data: string): void {}

  override open(): void {
    this.#size = this.#documents = 0;
    this.#looseText = "";
    this.#afterAtomic = false;
  }

  override startDocument(): void {
    if (!this.isInRecord) this.beginRecord();
    this.#documents++;
  }

  override endDocument(): void {
    if (!this.isInRecord) this.beginRecord();
    this.#documents--;
  }

  comment(value: string): void {
    if (this.isInRecord) this.grow(value.length + "<!---->".length);
    else if (this.#documents === 0) this.#sendLeaf({ kind: "comment", value });
  }

  processingInstruction(target: string, data: string): void {
    if (this.isInRecord) {
      this.grow(target.length + data.length + "<??>".length);
      this.takeInnerInstruction(target, data);
    } else if (this.#documents === 0) {
      this.#sendLeaf({ kind: "processing-instruction", target, data });
    }
  }

  override append(item: Item, location?: Location, properties?: number): void {
    if (this.isInRecord) {
      this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
      return;
    }
    for (const member of flatten(item)) {
      const kind = itemKind(member);
      if (APPENDED_LEAVES.includes(kind)) {
        this.#sendLeaf(member as Leaf);
      } else if (kind === "atomic") {
        this.beginRecord();
        this.takeValue(toScalar(member as AtomicValue));
      } else {
        this.decompose(member, location, properties);
      }
    }
  }

  override close(): void {
    try {
      if (this.isInRecord) throw new XmlError("XML_BAD_CALL", "the stream ends inside an element");
      this.beginRecord();
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }

  protected beginRecord(): void {
    const value = this.#looseText;
    this.#looseText = "";
    if (!isWhitespace(value)) this.takeLeaf({ kind: "text", value });
    this.#size = 0;
  }

  protected addLooseText(text: string): void {
    if (this.#looseText === "") this.#size = 0;
    this.grow(text.length);
    this.#looseText += text;
  }

  /** Counts the start tag. Unless the element is empty, the rest of its markup is due at its end. */
  protected admit(tag: StartTag): void {
    const { attributes } = tag;
    let size = lengthOf(tag.name) + "<".length;
    if (attributes.length > 0) refuseUnexpanded(tag);
    for (let i = 0; i < attributes.length; i++)
      size += lengthOf(attributes[i].name) + attributes[i].value.length + ' =""'.length;
    this.grow(size);
  }

  protected admitEnd({ name }: StartTag, isEmpty: boolean): void {
    this.grow(isEmpty ? "/>".length : lengthOf(name) + "></>".length);
  }

  /** What an event adds is found too much at the next, so a record's own end tag is never to blame. */
  protected grow(size: number): void {
    this.#afterAtomic = false;
    if (this.#size > this.#maxSize) {
      const message = `a record is over ${this.#maxSize} characters; pick smaller ones, or raise \`maxRecordSize\``;
      throw new XmlError("XML_BUFFER_LIMIT", message);
    }
    this.#size += size;
  }

  protected warn(warning: XmlError): void {
    this.getPipelineConfiguration().onWarning?.(warning);
  }

  #sendLeaf(leaf: Leaf): void {
    this.beginRecord();
    this.takeLeaf(leaf);
  }
}

export function unmatchedEnd(): XmlError {
  return new XmlError("XML_BAD_CALL", "endElement has no start tag to match");
}

function lengthOf({ prefix, localName }: NodeName): number {
  return prefix === "" ? localName.length : prefix.length + 1 + localName.length;
}

function toScalar(value: AtomicValue): Scalar {
  return typeof value === "object" || typeof value === "bigint" ? stringValue(value) : value;
}
