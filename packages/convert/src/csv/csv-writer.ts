import { XmlError } from "@x/receiver-core";
import { type ByteWriter, type DestinationOptions, Escapes, Literal } from "@x/receiver-core/output";
import { NEWLINE, VERBATIM } from "../write-each.ts";

/** The dialect of CSV. */
export interface CsvOptions extends DestinationOptions {
  /** One character, and a comma by default. */
  readonly delimiter?: string | undefined;
  /** What stands between the values of a list, in their one cell. `|` by default. */
  readonly listSeparator?: string | undefined;
  /** Start with a byte-order mark, without which Excel does not read UTF-8. */
  readonly bom?: boolean | undefined;
  /** Write text that a spreadsheet would run as it is, without a leading `'`. */
  readonly allowFormulas?: boolean | undefined;
  /** Told at the end of what was changed or joined. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
}

const QUOTE = 0x22;
const IN_QUOTES = /* @__PURE__ */ new Escapes({ '"': '""' });
/** Some spreadsheets trim a cell before they look at it. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
const PLAIN_NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

/** Writes cells by RFC 4180, and keeps count of what a reader should be told about. */
export class CsvWriter {
  readonly delimiter: Literal;
  readonly listSeparator: string;
  readonly #options: CsvOptions;
  readonly #needsQuotes: RegExp;
  #formulas = 0;
  #unclearLists = 0;

  constructor(options: CsvOptions) {
    const { delimiter = ",", listSeparator = "|" } = options;
    if (typeof delimiter !== "string" || !/^[^"\r\n]$/u.test(delimiter))
      throw new XmlError("XML_BAD_OPTION", "`delimiter` must be one character, and no quote or line end");
    if (typeof listSeparator !== "string" || listSeparator === "")
      throw new XmlError("XML_BAD_OPTION", "`listSeparator` must be one character or more");
    this.delimiter = new Literal(delimiter);
    this.listSeparator = listSeparator;
    this.#options = options;
    this.#needsQuotes = new RegExp(`["\\r\\n\\u{${delimiter.codePointAt(0)?.toString(16)}}]`, "u");
  }

  /** Writes what comes before the rows. */
  writeHeading(names: readonly string[], out: ByteWriter): void {
    if (names.length === 0) return;
    if (this.#options.bom) out.string("\uFEFF", VERBATIM);
    this.writeRow(names, out);
  }

  writeRow(cells: readonly string[], out: ByteWriter): void {
    if (cells.length === 1 && cells[0] === "") writeEmptyRow(out);
    else this.writeCells(cells, out);
    out.byte(NEWLINE);
  }

  writeCells(cells: readonly string[], out: ByteWriter): void {
    for (let i = 0; i < cells.length; i++) {
      if (i > 0) out.literal(this.delimiter);
      if (cells[i] !== "") this.#writeCell(cells[i], out);
    }
  }

  /** The one cell for several values. */
  join(values: readonly string[]): string {
    if (values.some((value) => value.includes(this.listSeparator))) this.#unclearLists++;
    return values.join(this.listSeparator);
  }

  takeWarnings(): XmlError[] {
    const warnings: XmlError[] = [];
    if (this.#formulas > 0) {
      const message = `${counted(this.#formulas, "cell")} got a leading ' so that no spreadsheet runs a formula; \`allowFormulas\` leaves text as it is`;
      warnings.push(new XmlError("XML_CSV_FORMULA", message));
    }
    if (this.#unclearLists > 0) {
      const message = `in ${counted(this.#unclearLists, "list")}, a value holds the separator ${JSON.stringify(this.listSeparator)}; choose another with \`listSeparator\``;
      warnings.push(new XmlError("XML_CSV_SEPARATOR", message));
    }
    this.#formulas = this.#unclearLists = 0;
    return warnings;
  }

  #writeCell(given: string, out: ByteWriter): void {
    let text = given;
    if (!this.#options.allowFormulas && FORMULA.test(text) && !PLAIN_NUMBER.test(text)) {
      this.#formulas++;
      text = `'${text}`;
    }
    if (this.#needsQuotes.test(text)) {
      out.byte(QUOTE);
      out.string(text, IN_QUOTES, true);
      out.byte(QUOTE);
    } else {
      out.string(text, VERBATIM, true);
    }
  }
}

/** Readers skip a blank line. */
export function writeEmptyRow(out: ByteWriter): void {
  out.string('""', VERBATIM);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** As XPath's `string()` has it: with the shortest digits that tell it from any other, and no exponent. */
export function numberText(value: number): string {
  const text = String(value);
  return text.includes("e")
    ? value.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: 21 })
    : text;
}
