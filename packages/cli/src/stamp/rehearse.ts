import { CheckSumFilter } from "@x/checksum";
import { Sink, XmlError } from "@x/receiver-core";
import type { ReadFlags } from "../command-line/shared-flags.ts";
import type { Input } from "../io/input.ts";
import { readXmlOrSef } from "../io/read.ts";

/**
 * Refuses stamped text that would not verify. Edited content can be read back differently: a DTD normalises a
 * value that was set, or the text on both sides of a removed stamp joins into "]]>" or one line end.
 */
export async function rehearse(
  texts: AsyncIterable<string> | string[],
  input: Input,
  flags: ReadFlags,
): Promise<void> {
  const chunks = async function* (): AsyncGenerator<Uint8Array> {
    for await (const text of texts) yield Buffer.from(text);
  };
  const checker = new CheckSumFilter(new Sink());
  checker.setCheckExistingChecksum(true);
  try {
    await readXmlOrSef({ ...input, chunks: chunks() }, checker, { ...flags, encoding: "utf-8" }, () => {});
    if (checker.isChecksumCorrect()) return;
  } catch (error) {
    if (!(error instanceof XmlError) || error.code === "XML_BAD_STAMP") throw error;
  }
  throw new XmlError(
    "XML_BAD_STAMP",
    "the result would not verify; edit the file to set its attributes and remove stamps before the end of the root, " +
      "then stamp it",
    { location: { systemId: input.name, line: 0, column: 0 } },
  );
}
