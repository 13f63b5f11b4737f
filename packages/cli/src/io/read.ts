import { type ParserOptions, parse, XmlDecoder } from "@x/parser";
import { type Receiver, XmlError } from "@x/receiver-core";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import { printWarning } from "../report/print.ts";
import { Failure } from "../system/failure.ts";
import { adviseOnBytes, dropRepairAdvice } from "./advice.ts";
import { resolverFor } from "./entities.ts";
import { type Input, nameOf, openInput } from "./input.ts";
import { Reading } from "./reading.ts";

/** Export files, lists and configurations are read whole, and real ones are far smaller than this. */
const MAX_WHOLE_SIZE = 256 * 1024 * 1024;

export type OnWarning = (warning: XmlError) => void;

export async function readXml(
  input: Input,
  receiver: Receiver,
  flags: ReadFlags,
  onWarning: OnWarning = printWarning,
): Promise<void> {
  const names = flags.htmlEntities ? (await import("@x/parser/html-entities")).htmlEntities : undefined;
  const entities = names && flags.isVerifying ? { ...names } : names;
  const options: ParserOptions = {
    ...flags,
    entities,
    resolveEntity: await resolverFor(input, flags),
    systemId: input.name,
    onWarning,
  };
  const reading = new Reading(input);
  try {
    await parse(reading, receiver, options);
  } catch (error) {
    adviseOnBytes(error, reading.latest);
    if (flags.isVerifying || flags.repair) dropRepairAdvice(error);
    await reading.giveUp(error);
    throw error;
  }
}

/** Stamps and stored digests vouch for a file as it is. */
export function refuseRepair({ repair }: ReadFlags, what: string): void {
  if (repair) throw new Failure(`${what} takes no --repair, since a file that needs one has been changed`);
}

/** Reads XML or a SaxonJS export file, whichever the content is. */
export async function readXmlOrSef(
  input: Input,
  receiver: Receiver,
  flags: ReadFlags,
  onWarning?: OnWarning,
): Promise<void> {
  if (!input.isJson) return readXml(input, receiver, flags, onWarning);
  const { parseSef } = await import("@x/sef");
  await parseSef(await new TextReader(input, flags).readAll(), receiver, { systemId: input.name });
}

/** A configuration or a digest list. It is no document, so a bad one is trouble and `--encoding` does not apply. */
export async function readPlainText(path: string): Promise<string> {
  try {
    return await new TextReader(await openInput(path), {}).readAll();
  } catch (error) {
    throw error instanceof XmlError
      ? new Failure(`${nameOf(path)}: this is not text in UTF-8; save it as that`)
      : error;
  }
}

/** The text of an input, without its byte-order mark, in the encoding that the parser would find. */
export class TextReader implements AsyncIterable<string> {
  readonly decoder: XmlDecoder;
  readonly #input: Input;
  readonly #utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  #text = "";

  constructor(input: Input, flags: ReadFlags) {
    this.#input = input;
    this.decoder = new XmlDecoder((bytes) => this.#add(bytes), flags.encoding);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string, void> {
    for await (const chunk of this.#input.chunks) {
      this.decoder.write(chunk);
      if (this.#text !== "") yield this.#text;
      this.#text = "";
    }
    this.decoder.end();
    this.#add(undefined);
    yield this.#text;
  }

  async readAll(): Promise<string> {
    let whole = "";
    for await (const text of this) {
      whole += text;
      if (whole.length > MAX_WHOLE_SIZE)
        throw new Failure(`${this.#input.name}: only XML can be over 256 MiB`);
    }
    return whole;
  }

  #add(bytes: Uint8Array | undefined): void {
    try {
      this.#text += this.#utf8.decode(bytes, { stream: bytes !== undefined });
    } catch {
      const location = { systemId: this.#input.name, line: 0, column: 0 };
      throw new XmlError("XML_BAD_BYTES", "this is not valid UTF-8; name its encoding with `encoding`", {
        location,
      });
    }
  }
}
