import { asText, isWhitespace, qualifiedName, type StartTag, stringValue, XmlError } from "@x/receiver-core";
import type { Destination } from "@x/receiver-core/output";
import {
  type Leaf,
  limitOf,
  type RecordLimit,
  RecordReader,
  type Scalar,
  unmatchedEnd,
} from "../record-reader.ts";
import { Columns, type Place } from "./columns.ts";
import { type CsvOptions, CsvWriter, numberText } from "./csv-writer.ts";
import { Rows } from "./rows.ts";
import { memorySpool, type Spool } from "./spool.ts";

/** What a {@link CsvTable} takes. */
export interface CsvTableOptions extends CsvOptions, RecordLimit {
  /** 1,000 by default. */
  readonly maxColumns?: number | undefined;
  /** Where the rows wait. By default that is memory, up to 64 MiB. */
  readonly spool?: Spool | undefined;
}

interface OpenElement {
  readonly parent: OpenElement | undefined;
  readonly tag: StartTag;
  readonly place: Place;
  /** All the text inside it so far. */
  text: string;
  /** Whether any of its own is more than white space. */
  hasText: boolean;
  hasChildren: boolean;
}

const MAX_HEADINGS_SHOWN = 5;

/**
 * Gathers a row from each record, with a column for each attribute and leaf that any has. It keeps the whole
 * records of all its streams, even of those that failed, until `writeTo`.
 */
export class CsvTable extends RecordReader {
  readonly #options: CsvTableOptions;
  readonly #csv: CsvWriter;
  readonly #columns: Columns;
  readonly #rows: Rows;
  #current: OpenElement | undefined;
  /** The current record's values by column. */
  #values: (string | string[] | undefined)[] = [];
  /** How many columns the records that have ended have. */
  #width = 0;
  /** The heading if no record has anything in it. */
  #firstName: string | undefined;

  constructor(options: CsvTableOptions = {}) {
    super(options);
    this.#options = options;
    this.#csv = new CsvWriter(options);
    this.#columns = new Columns(limitOf("maxColumns", options.maxColumns, 1000));
    this.#rows = new Rows(options.spool ?? memorySpool(), this.#csv);
  }

  /** Writes the heading and all rows, and ends the destination. Without a record it writes nothing. */
  async writeTo(destination: Destination): Promise<void> {
    this.#dropUnfinished();
    const headings = this.#columns.headings();
    if (headings.length === 0 && this.#firstName !== undefined) headings.push(this.#firstName);
    await this.#rows.writeTo(destination, headings, this.#options);
    const onWarning = this.#options.onWarning ?? this.getPipelineConfiguration().onWarning;
    const repeating = headings.filter((_, i) => this.#columns.list[i]?.repeats);
    if (repeating.length > 0) onWarning?.(repeatsWarning(repeating, this.#csv.listSeparator));
    for (const warning of this.#csv.takeWarnings()) onWarning?.(warning);
  }

  override open(): void {
    super.open();
    this.#dropUnfinished();
  }

  startElement(tag: StartTag): void {
    const parent = this.#current;
    if (parent === undefined) this.beginRecord();
    this.admit(tag);
    if (parent !== undefined && !parent.hasChildren) {
      parent.hasChildren = true;
      this.#addAttributes(parent);
    }
    const place = parent === undefined ? this.#columns.top : this.#columns.child(parent.place, tag.name);
    this.#current = { parent, tag, place, text: "", hasText: false, hasChildren: false };
  }

  endElement(): void {
    const element = this.#current;
    if (element === undefined) throw unmatchedEnd();
    const { parent, tag, text, hasText, hasChildren } = element;
    this.admitEnd(tag, text === "" && !hasChildren);
    // Mixed content repeats the text of its children.
    if (hasChildren && hasText) this.grow(text.length);
    if (parent !== undefined) {
      if (hasText || !hasChildren) this.#add(element.place, text);
      parent.text += text;
    } else if (hasText || (text !== "" && !hasChildren && tag.attributes.length === 0)) {
      this.#add(this.#columns.own(qualifiedName(tag.name)), text);
    }
    // A leaf's column comes before those of its attributes.
    if (!hasChildren) this.#addAttributes(element);
    this.#current = parent;
    if (parent !== undefined) return;
    this.#firstName ??= qualifiedName(tag.name);
    this.#endRow();
  }

  characters(given: string): void {
    const text = asText(given);
    const element = this.#current;
    if (element === undefined) {
      this.addLooseText(text);
      return;
    }
    this.grow(text.length);
    element.text += text;
    element.hasText ||= !isWhitespace(text);
  }

  override drain(): Promise<void> | undefined {
    return this.#rows.drain();
  }

  protected get isInRecord(): boolean {
    return this.#current !== undefined;
  }

  protected takeLeaf(leaf: Leaf): void {
    this.#add(this.#placeOf(leaf), stringValue(leaf));
    this.#endRow();
  }

  protected takeValue(value: Scalar): void {
    this.#add(this.#columns.own("value"), typeof value === "number" ? numberText(value) : String(value));
    this.#endRow();
  }

  #placeOf(leaf: Leaf): Place {
    const columns = this.#columns;
    if (leaf.kind === "attribute") return columns.attribute(columns.top, leaf.name);
    if (leaf.kind === "namespace") return columns.own(leaf.prefix ? `xmlns:${leaf.prefix}` : "xmlns");
    return columns.own(
      leaf.kind === "processing-instruction" ? `${leaf.kind}('${leaf.target}')` : `${leaf.kind}()`,
    );
  }

  #addAttributes({ tag: { attributes }, place }: OpenElement): void {
    for (let i = 0; i < attributes.length; i++) {
      const { name, value } = attributes[i];
      this.#add(this.#columns.attribute(place, name), asText(value, "an attribute value"));
    }
  }

  #add(place: Place, value: string): void {
    const column = this.#columns.indexOf(place);
    const earlier = this.#values[column];
    if (earlier === undefined) this.#values[column] = value;
    else if (typeof earlier === "string") this.#values[column] = [earlier, value];
    else earlier.push(value);
  }

  #endRow(): void {
    const values = this.#values;
    const cells = this.#columns.list.map((place, column) => {
      const value = values[column] ?? "";
      if (typeof value === "string") return value;
      place.repeats = true;
      return this.#csv.join(value);
    });
    this.#width = cells.length;
    this.#values = new Array(cells.length);
    this.#rows.add(cells);
  }

  #dropUnfinished(): void {
    this.#current = undefined;
    this.#values = [];
    this.#columns.truncate(this.#width);
  }
}

function repeatsWarning(headings: readonly string[], separator: string): XmlError {
  const more = headings.length - MAX_HEADINGS_SHOWN;
  const list = headings.slice(0, MAX_HEADINGS_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
  const message = `some records have several values for ${list}; they share a cell, joined by ${JSON.stringify(separator)}`;
  return new XmlError("XML_CSV_REPEATS", message);
}
