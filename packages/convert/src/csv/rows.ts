import { ByteWriter, type Destination, type DestinationOptions } from "@x/receiver-core/output";
import { NEWLINE } from "../write-each.ts";
import { type CsvWriter, writeEmptyRow } from "./csv-writer.ts";
import type { Spool } from "./spool.ts";

/** No UTF-8 has this byte, whereas a line feed may lie inside a cell. */
const ROW_END = 0xff;

/** Rows that are finished CSV, but for the empty cells of columns that came after them. */
export class Rows {
  readonly #spool: Spool;
  readonly #csv: CsvWriter;
  readonly #out: ByteWriter;
  /** The rows in stretches of one width, each wider than the one before. */
  readonly #stretches: { readonly width: number; count: number }[] = [];

  constructor(spool: Spool, csv: CsvWriter) {
    this.#spool = spool;
    this.#csv = csv;
    this.#out = new ByteWriter((bytes) => spool.write(bytes));
  }

  add(cells: readonly string[]): void {
    this.#csv.writeCells(cells, this.#out);
    this.#out.byte(ROW_END);
    const last = this.#stretches.at(-1);
    if (last?.width === cells.length) last.count++;
    else this.#stretches.push({ width: cells.length, count: 1 });
  }

  drain(): Promise<void> | undefined {
    return this.#out.drain();
  }

  async writeTo(
    destination: Destination,
    headings: readonly string[],
    options: DestinationOptions,
  ): Promise<void> {
    const out = new ByteWriter(destination, options);
    out.open();
    try {
      await this.drain();
      this.#csv.writeHeading(headings, out);
      await this.#replay(out, headings.length);
    } catch (error) {
      out.abort(error);
      throw error;
    }
    out.close();
    await out.drain();
  }

  async #replay(out: ByteWriter, width: number): Promise<void> {
    let [stretch, rowsLeft, missing] = [0, 0, 0];
    let isRowEmpty = true;
    for await (const chunk of this.#spool.read()) {
      for (let i = 0; i < chunk.length; i++) {
        if (chunk[i] !== ROW_END) {
          out.byte(chunk[i]);
          isRowEmpty = false;
          continue;
        }
        if (rowsLeft === 0) {
          const next = this.#stretches[stretch++];
          [rowsLeft, missing] = [next.count, width - Math.max(next.width, 1)];
        }
        rowsLeft--;
        for (let cell = 0; cell < missing; cell++) out.literal(this.#csv.delimiter);
        if (isRowEmpty && width === 1) writeEmptyRow(out);
        out.byte(NEWLINE);
        isRowEmpty = true;
        // Padding can make a chunk a thousand times as long.
        if (missing > 0 && rowsLeft % 1024 === 0) await out.drain();
      }
      await out.drain();
    }
  }
}
