import type { Writable } from "node:stream";
import { writeCsv, writeJsonLines } from "@x/convert";
import type { Source, XmlError } from "@x/receiver-core";
import { type Fields, type MatchSummary, type Records, records } from "@x/select";
import { pathOptions } from "../command-line/shared-flags.ts";
import type { Input } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { printWarning } from "../report/print.ts";
import { nameFields } from "./fields.ts";
import type { SelectFlags } from "./flags.ts";
import type { Form } from "./form.ts";

/** Prints the `--field`s of each match, as CSV or as JSON. */
export class FieldForm implements Form {
  taken = 0;
  readonly #path: string;
  readonly #flags: SelectFlags;
  readonly #stdout: Writable;
  readonly #fields: Map<string, Fields[string]>;
  #isHeadingDue = true;
  /** They are about the records, and so come after them. */
  readonly #warnings: XmlError[] = [];

  static async create(path: string, flags: SelectFlags, stdout: Writable): Promise<FieldForm> {
    const form = new FieldForm(path, flags, stdout);
    // Neither reads or writes anything, and each refuses what is wrong with its options.
    form.#recordsOf(async () => {});
    await writeCsv([], () => {}, flags);
    return form;
  }

  private constructor(path: string, flags: SelectFlags, stdout: Writable) {
    this.#path = path;
    this.#flags = flags;
    this.#stdout = stdout;
    this.#fields = nameFields(flags.field ?? []);
  }

  async read(input: Input, limit: number): Promise<MatchSummary> {
    const found = this.#recordsOf(
      (out) => readXml(input, this.#flags.validator?.(out) ?? out, this.#flags),
      limit,
    );
    try {
      await this.#write(found);
    } finally {
      this.taken += found.summary.count;
      for (const warning of this.#warnings.splice(0)) {
        warning.location = { systemId: input.name, line: 0, column: 0 };
        printWarning(warning);
      }
    }
    return found.summary;
  }

  #recordsOf(source: Source, limit?: number): Records<object> {
    const onWarning = (warning: XmlError): void => {
      warning.message = warning.message.replace("make it a list", "make it a list, as NAME[]=EXPR,");
      this.#warnings.push(warning);
    };
    const fields: Fields = Object.fromEntries(this.#fields);
    return records(source, this.#path, {
      ...pathOptions(this.#flags),
      nested: this.#flags.nested,
      fields,
      limit,
      onWarning,
    });
  }

  #write(found: AsyncIterable<object>): Promise<void> {
    if (!this.#flags.csv) return writeJsonLines(found, this.#stdout, { end: false });
    const heading = this.#isHeadingDue;
    this.#isHeadingDue = false;
    const columns = [...this.#fields.keys()];
    const onWarning = (warning: XmlError): void => void this.#warnings.push(warning);
    return writeCsv(found, this.#stdout, { ...this.#flags, columns, heading, onWarning, end: false });
  }
}
