import { XmlError } from "@x/receiver-core";
import { ByteWriter, type Destination } from "@x/receiver-core/output";
import { stringify } from "../stringify.ts";
import { type Records, writeEach } from "../write-each.ts";
import { type CsvOptions, CsvWriter, numberText } from "./csv-writer.ts";

/** What {@link writeCsv} takes. */
export interface WriteCsvOptions extends CsvOptions {
  /** The keys to write. By default they are those of the first record, and a later one may have no other. */
  readonly columns?: readonly string[] | undefined;
  /** `false` leaves the heading and the byte-order mark out, to add to a table that has them. */
  readonly heading?: boolean | undefined;
}

type Fields = Readonly<Record<string, unknown>>;

/** Writes flat objects, such as the records of `@x/select`, each as a row. */
export async function writeCsv(
  records: Records<object>,
  destination: Destination,
  options: WriteCsvOptions = {},
): Promise<void> {
  const csv = new CsvWriter(options);
  const out = new ByteWriter(destination, options);
  const begin = (names: readonly string[]): readonly string[] => {
    if (options.heading ?? true) csv.writeHeading(names, out);
    return names;
  };
  out.open();
  let columns = options.columns && begin(options.columns);
  let inferred: ReadonlySet<string> | undefined;
  try {
    await writeEach(records, out, (record) => {
      if (typeof record !== "object" || record === null)
        throw new XmlError("XML_BAD_CALL", "a row of CSV must be an object, with a key for each column");
      if (columns === undefined) {
        columns = begin(Object.keys(record));
        inferred = new Set(columns);
      }
      if (inferred) refuseOtherKeys(record, inferred);
      const cells = columns.map((name) =>
        Object.hasOwn(record, name) ? cellOf((record as Fields)[name], csv) : "",
      );
      csv.writeRow(cells, out);
    });
  } finally {
    for (const warning of csv.takeWarnings()) options.onWarning?.(warning);
  }
}

function refuseOtherKeys(record: object, columns: ReadonlySet<string>): void {
  const other = Object.keys(record).find((key) => !columns.has(key));
  if (other !== undefined)
    throw new XmlError(
      "XML_BAD_CALL",
      `a record has "${other}", which the first lacks; name all in \`columns\``,
    );
}

function cellOf(value: unknown, csv: CsvWriter): string {
  return Array.isArray(value) ? csv.join(value.map(textOf)) : textOf(value);
}

function textOf(value: unknown): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return numberText(value);
  if (value == null) return "";
  if (value instanceof Date) return value.toJSON() ?? "";
  return typeof value === "object" ? stringify(value) : String(value);
}
