import {
  asText,
  Handover,
  type Location,
  NamespaceMap,
  qualifiedName,
  ReceiverOption,
  type Source,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { type Leaf, type RecordLimit, RecordReader, type Scalar, unmatchedEnd } from "../record-reader.ts";
import { type Key, Keys } from "./keys.ts";
import { OpenElement } from "./open-element.ts";
import { fieldsOf, GroupedShape, OrderedShape, type Shape } from "./shapes.ts";

/** The shape of the objects, and the limit on a record. */
export interface ObjectOptions extends RecordLimit {
  /** Give each element a list of its content, and not a field for each name in it. */
  readonly preserveOrder?: boolean | undefined;
  /** Child elements that are an array even where there is one. A name without a prefix stands for any prefix. */
  readonly arrays?: readonly string[] | undefined;
  /**
   * Follow a validator upstream: what may repeat is always an array, a nil element is `null`, and booleans are typed,
   * as are numbers unless a double would lose digits. Under `preserveOrder` it types only attributes.
   */
  readonly typed?: boolean | undefined;
}

/** Builds a plain object from each record. */
export abstract class ObjectBuilder extends RecordReader {
  protected readonly preservesOrder: boolean;
  protected readonly keys: Keys;
  #current: OpenElement | undefined;
  /** Shaped for V8: most elements hold one text, so the innermost is not made an `OpenElement` until it has more. */
  #leaf: StartTag | undefined;
  #leafText = "";
  /** The first element of the record whose text has lost its place among its children. */
  #scrambled: StartTag | undefined;
  #warnsOfScrambling = false;

  constructor(options: ObjectOptions, areRecordsKept: boolean) {
    super(options);
    const { arrays = [], preserveOrder = false, typed = false } = options;
    if (!Array.isArray(arrays)) throw new XmlError("XML_BAD_OPTION", "`arrays` must be an array of names");
    this.preservesOrder = preserveOrder;
    this.keys = new Keys(arrays, areRecordsKept, typed);
  }

  protected abstract groupedShape(key: Key): Shape;
  /** Takes what that shape has made of a record. */
  protected abstract deliverGrouped(value: unknown, key: Key): void;
  /** Takes any other record. */
  protected abstract deliver(record: unknown): void;

  override open(): void {
    super.open();
    this.#current = this.#leaf = this.#scrambled = undefined;
    this.#warnsOfScrambling = !this.preservesOrder;
  }

  override usesTypeAnnotations(): boolean {
    return this.keys.isTyped;
  }

  startElement(tag: StartTag): void {
    if (this.#leaf !== undefined) this.#openLeaf(this.#leaf);
    const parent = this.#current;
    const keys = this.keys;
    if (parent === undefined) this.beginRecord();
    this.admit(tag);
    const outer = parent?.tag.namespaces ?? NamespaceMap.EMPTY;
    if (tag.namespaces !== outer)
      for (const { key, uri } of keys.declarations(tag.namespaces, outer))
        this.grow(key.ofAttribute.length + uri.length);
    this.#leaf = tag;
    this.#leafText = "";
    if (parent === undefined) this.#openLeaf(tag);
  }

  endElement(): void {
    const element = this.#current;
    if (element === undefined) throw unmatchedEnd();
    if (this.#leaf !== undefined) {
      this.#endLeaf(this.#leaf, element);
      return;
    }
    const { parent, tag, key } = element;
    this.admitEnd(tag, element.isEmpty);
    if (element.isInterleaved) this.#scrambled ??= tag;
    const value = element.finish();
    this.#current = parent;
    if (parent === undefined) this.#endRecord(value, key);
    else parent.addChild(key, value);
  }

  characters(given: string, _location?: Location, properties = 0): void {
    const text = asText(given);
    if (this.#current === undefined) {
      this.addLooseText(text);
      return;
    }
    this.grow(text.length);
    const isCdata = (properties & ReceiverOption.USE_CDATA) !== 0;
    if (this.#leaf !== undefined && this.#leafText === "" && !isCdata) this.#leafText = text;
    else if (text !== "") this.#innermost()?.addText(text, isCdata);
  }

  override comment(text: string): void {
    super.comment(text);
    this.#innermost()?.passComment();
  }

  protected get isInRecord(): boolean {
    return this.#current !== undefined;
  }

  protected override takeInnerInstruction(target: string, data: string): void {
    this.#innermost()?.addInstruction(target, data);
  }

  protected takeLeaf(leaf: Leaf): void {
    this.deliver(this.keys.leaf(leaf));
  }

  protected takeValue(value: Scalar): void {
    this.deliver(value);
  }

  #keyOf({ name, properties }: StartTag): Key {
    const key = this.keys.of(name);
    return this.keys.isTyped && properties & ReceiverOption.MAY_REPEAT ? key.asArray : key;
  }

  #shapeFor(key: Key): Shape {
    return this.preservesOrder ? new OrderedShape(this.keys) : this.groupedShape(key);
  }

  #innermost(): OpenElement | undefined {
    if (this.#leaf !== undefined) this.#openLeaf(this.#leaf);
    return this.#current;
  }

  #openLeaf(tag: StartTag): void {
    const key = this.#keyOf(tag);
    this.#leaf = undefined;
    this.#current = new OpenElement(this.#current, tag, key, this.#shapeFor(key));
    if (this.#leafText !== "") this.#current.addText(this.#leafText, false);
  }

  #endLeaf(tag: StartTag, parent: OpenElement): void {
    const key = this.#keyOf(tag);
    const text = this.#leafText;
    const shape = this.#shapeFor(key);
    this.#leaf = undefined;
    this.admitEnd(tag, text === "");
    if (text !== "") shape.addText(text, false);
    parent.addChild(key, shape.finish(tag, parent.tag.namespaces, key));
  }

  #endRecord(value: unknown, key: Key): void {
    if (this.#scrambled !== undefined && this.#warnsOfScrambling) {
      const { name, location } = this.#scrambled;
      const message = `<${qualifiedName(name)}> mixes text and elements, and this shape loses their order; use \`preserveOrder\` to keep it`;
      this.#warnsOfScrambling = false;
      this.warn(new XmlError("XML_MIXED_CONTENT", message, { location }));
    }
    if (this.preservesOrder) this.deliver(value);
    else this.deliverGrouped(value, key);
  }
}

/** Calls a function with each record as a plain object, as soon as the record has ended. */
export class ObjectReceiver<Value = unknown> extends ObjectBuilder {
  readonly #onRecord: (record: Value) => void;

  constructor(onRecord: (record: Value) => void, options: ObjectOptions = {}) {
    super(options, true);
    this.#onRecord = onRecord;
  }

  protected groupedShape(): Shape {
    return new GroupedShape(this.keys);
  }

  protected deliverGrouped(value: unknown, key: Key): void {
    this.deliver(fieldsOf(key, value));
  }

  protected deliver(record: unknown): void {
    this.#onRecord(record as Value);
  }
}

/** Yields each record that `source` sends as a plain object. Leaving the loop stops the source. */
export function objects<Value = unknown>(
  source: Source,
  options?: ObjectOptions,
): AsyncGenerator<Value, void> {
  const handover = new Handover<Value>();
  return handover.read(source, new ObjectReceiver<Value>((record) => handover.push(record), options));
}
