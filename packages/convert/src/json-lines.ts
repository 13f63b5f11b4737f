import { ByteWriter, type Destination, type DestinationOptions } from "@x/receiver-core/output";
import { JsonShape } from "./objects/json-shape.ts";
import type { Key } from "./objects/keys.ts";
import { ObjectBuilder, type ObjectOptions } from "./objects/object-receiver.ts";
import type { Shape } from "./objects/shapes.ts";
import { stringify } from "./stringify.ts";
import { NEWLINE, type Records, VERBATIM, writeEach } from "./write-each.ts";

/** Writes each record as a line of JSON, in UTF-8, to a Node stream, a web stream or a callback. */
export class JsonLinesWriter extends ObjectBuilder {
  readonly #out: ByteWriter;
  #withdrawLastWork: (() => void) | undefined;

  constructor(destination: Destination, options: ObjectOptions & DestinationOptions = {}) {
    super(options, false);
    this.#out = new ByteWriter(destination, options);
  }

  override open(): void {
    const configuration = this.getPipelineConfiguration();
    super.open();
    this.#out.open(configuration);
    this.#withdrawLastWork?.();
    // The records before an error in the input are whole, and so they go out.
    this.#withdrawLastWork = configuration.beforeAbort?.(async () => this.#out.drain()?.catch(() => {}));
  }

  override close(): void {
    this.#withdrawLastWork?.();
    super.close();
    this.#out.close();
  }

  override abort(reason: unknown): void {
    this.#withdrawLastWork?.();
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }

  protected groupedShape(key: Key): Shape {
    return new JsonShape(this.keys, key);
  }

  protected deliverGrouped(value: unknown): void {
    try {
      (value as JsonShape).write(this.#out);
    } catch (error) {
      // Half a surrogate pair has left half a line.
      this.#withdrawLastWork?.();
      throw error;
    }
    this.#out.byte(NEWLINE);
  }

  protected deliver(record: unknown): void {
    writeLine(record, this.#out);
  }
}

/** Writes values, such as the records of `@x/select`, each as a line of JSON. */
export async function writeJsonLines(
  records: Records<unknown>,
  destination: Destination,
  options?: DestinationOptions,
): Promise<void> {
  const out = new ByteWriter(destination, options);
  out.open();
  await writeEach(records, out, (record) => writeLine(record, out));
}

function writeLine(record: unknown, out: ByteWriter): void {
  out.string(stringify(record), VERBATIM, true);
  out.byte(NEWLINE);
}
