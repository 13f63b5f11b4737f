import { SIGMA, SIGMA2, StampFilter } from "@x/checksum";
import { Sink, XmlError } from "@x/receiver-core";
import { editSef, parseSef } from "@x/sef";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import type { Input } from "../io/input.ts";
import { TextReader } from "../io/read.ts";
import type { Settings } from "./root-attributes.ts";

/** A SaxonJS export file with its root's attributes set and its stamps renewed. Unicode keeps its encoding. */
export async function stampedExportFile(
  input: Input,
  settings: Settings,
  flags: ReadFlags,
): Promise<Uint8Array> {
  const options = { systemId: input.name };
  const prefixed = Object.keys(settings).find((name) => name.includes(":"));
  if (prefixed) {
    const message = `an export file has no prefixes, so with ${prefixed} the result would not verify`;
    throw new XmlError("XML_BAD_STAMP", message, { location: { ...options, line: 0, column: 0 } });
  }
  const reader = new TextReader(input, flags);
  const json = editSef(await reader.readAll(), settings, options);
  const collector = new StampCollector();
  await parseSef(json, new StampFilter(collector), options);
  const { encoding, hasByteOrderMark } = reader.decoder;
  const text =
    (hasByteOrderMark ? "\uFEFF" : "") + editSef(json, Object.fromEntries(collector.stamps.reverse()));
  if (!encoding?.startsWith("utf-16")) return Buffer.from(text);
  const bytes = Buffer.from(text, "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

class StampCollector extends Sink {
  readonly stamps: [target: string, data: string][] = [];

  override processingInstruction(target: string, data: string): void {
    if (target === SIGMA || target === SIGMA2) this.stamps.push([target, data]);
  }
}
