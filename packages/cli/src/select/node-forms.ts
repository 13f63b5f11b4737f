import type { Writable } from "node:stream";
import { type Decliner, type Receiver, Sink } from "@x/receiver-core";
import { type MatchSummary, SelectFilter } from "@x/select";
import { pathOptions } from "../command-line/shared-flags.ts";
import type { Input } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { FileSpool } from "../io/spool.ts";
import { WholeRecords } from "../io/whole-records.ts";
import { printResult, printWarning } from "../report/print.ts";
import type { SelectFlags } from "./flags.ts";
import type { Form } from "./form.ts";
import { TextPrinter, XmlPrinter } from "./printers.ts";

const LIMIT_REACHED = Symbol("limit reached");

/** A form that prints the matches themselves. */
export async function nodeForm(path: string, flags: SelectFlags, stdout: Writable): Promise<Form> {
  if (flags.count) return new CountForm(path, flags);
  if (!flags.json && !flags.csv)
    return new StreamForm(
      path,
      flags,
      new WholeRecords(stdout, (out) => (flags.text ? new TextPrinter(out) : new XmlPrinter(out)), {
        end: false,
      }),
    );
  const convert = await import("@x/convert");
  if (flags.csv) return new TableForm(path, flags, stdout, convert);
  return new NodeForm(
    path,
    flags,
    new convert.JsonLinesWriter(stdout, {
      ...flags,
      arrays: flags.array,
      typed: flags.hasSchema,
      end: false,
    }),
  );
}

class NodeForm<Destination extends Receiver> implements Form {
  taken = 0;
  protected readonly destination: Destination;
  readonly #flags: SelectFlags;
  readonly #filter: LimitedSelect;

  constructor(path: string, flags: SelectFlags, destination: Destination) {
    const { nested, inheritXmlAttributes } = flags;
    this.destination = destination;
    this.#flags = flags;
    this.#filter = new LimitedSelect(destination, path, {
      ...pathOptions(flags),
      nested,
      inheritXmlAttributes,
    });
  }

  async read(input: Input, limit: number): Promise<MatchSummary> {
    const filter = this.#filter;
    filter.limit = limit;
    try {
      await readXml(input, this.#flags.validator?.(filter) ?? filter, this.#flags);
    } catch (error) {
      if (error !== LIMIT_REACHED) throw error;
      this.destination.close();
      await this.destination.drain();
    } finally {
      this.taken += filter.takeCount();
    }
    return filter.summary;
  }
}

class StreamForm extends NodeForm<WholeRecords> {
  override read(input: Input, limit: number): Promise<MatchSummary> {
    return super.read(input, limit).finally(() => this.destination.settled());
  }
}

/** An input that fails adds nothing, since how many it has is not known. */
class CountForm extends NodeForm<Sink> {
  #total: number | undefined;

  constructor(path: string, flags: SelectFlags) {
    super(path, flags, new Sink());
  }

  override async read(input: Input, limit: number): Promise<MatchSummary> {
    try {
      const summary = await super.read(input, limit);
      this.#total = this.taken;
      return summary;
    } finally {
      this.taken = this.#total ?? 0;
    }
  }

  async finish(): Promise<void> {
    if (this.#total !== undefined) printResult(String(this.#total));
  }
}

type Convert = typeof import("@x/convert");

class TableForm extends NodeForm<InstanceType<Convert["CsvTable"]>> {
  readonly #spool: FileSpool;
  readonly #stdout: Writable;

  constructor(path: string, flags: SelectFlags, stdout: Writable, { CsvTable }: Convert) {
    const spool = new FileSpool();
    super(path, flags, new CsvTable({ ...flags, spool, onWarning: printWarning }));
    this.#spool = spool;
    this.#stdout = stdout;
  }

  get hasFailed(): boolean {
    return this.#spool.hasFailed;
  }

  finish(): Promise<void> {
    return this.destination.writeTo(this.#stdout);
  }
}

/** Counts the matches that have ended, and stops at a limit that may differ from stream to stream. */
class LimitedSelect extends SelectFilter {
  limit = Infinity;
  #whole = 0;

  takeCount(): number {
    const count = this.#whole;
    this.#whole = 0;
    return count;
  }

  override open(): void {
    super.open();
    if (this.limit === 0) throw LIMIT_REACHED;
  }

  /** Stopping at the limit is no failure, so the destination is spared the abort. */
  override abort(reason: unknown): void {
    if (reason !== LIMIT_REACHED) super.abort(reason);
  }

  override getDecliner(): Decliner | undefined {
    return super.getDecliner();
  }

  protected override endMatch(count: number): void {
    this.#whole = count;
    // Thrown, so that not even the rest of the chunk is read.
    if (count === this.limit) throw LIMIT_REACHED;
  }
}
