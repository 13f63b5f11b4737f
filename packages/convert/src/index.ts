export type { CsvOptions } from "./csv/csv-writer.ts";
export type { Spool } from "./csv/spool.ts";
export { CsvTable, type CsvTableOptions } from "./csv/table.ts";
export { type WriteCsvOptions, writeCsv } from "./csv/write-csv.ts";
export { JsonLinesWriter, writeJsonLines } from "./json-lines.ts";
export { type ObjectOptions, ObjectReceiver, objects } from "./objects/object-receiver.ts";
