import { Canonicalizer } from "@x/c14n";
import { XmlParser } from "@x/parser";
import { type Receiver, XmlError } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { play, Recorder } from "@x/testkit";
import { DEPARTURES } from "./departures.ts";
import { askLibxml2 } from "./libxml2.ts";
import { mutatedDocument, type Random } from "./mutate.ts";

/** Any exception but an `XmlError` is let through, to be reported as a finding. */
function refusalOf(action: () => void): XmlError | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

function read(
  bytes: Uint8Array,
  receiver: Receiver,
  chunkSize: () => number = () => bytes.length,
): XmlError | undefined {
  return refusalOf(() => {
    const parser = new XmlParser(receiver);
    for (let at = 0, size = chunkSize(); at < bytes.length; at += size, size = chunkSize()) {
      parser.write(bytes.subarray(at, at + size));
    }
    parser.end();
  });
}

/** One mutated document, and what is wrong with how we read it, if anything. */
export function examineMutation(random: Random): string | undefined {
  const document = mutatedDocument(random);
  let finding: string | undefined;
  try {
    finding = examine(document, random);
  } catch (error) {
    finding = `threw ${(error as Error).stack}`;
  }
  const text = document.toString();
  const shown = Buffer.from(text).equals(document)
    ? JSON.stringify(text)
    : `base64:${document.toString("base64")}`;
  return finding && `${shown}\n  ${JSON.stringify(finding)}`;
}

function examine(bytes: Buffer, random: Random): string | undefined {
  const [whole, cut] = [new Recorder(), new Recorder()];
  const refusal = read(bytes, whole);
  const refusalWhenCut = read(bytes, cut, () => 1 + random(5));
  if (String(refusal) !== String(refusalWhenCut)) return `whole: ${refusal}; in chunks: ${refusalWhenCut}`;
  if (refusal?.location.line === 0) return `no location: ${refusal}`;
  if (refusal) return compare(bytes, refusal, undefined);
  if (JSON.stringify(whole.events) !== JSON.stringify(cut.events)) return "the events depend on the chunks";

  const [serializer, again] = [new StringSerializer(), new Recorder()];
  play(whole.events, serializer);
  read(Buffer.from(serializer.toString()), again);
  // An entity can put a CR into a comment, instruction or CDATA section, where no written form keeps it.
  const isWritable = !whole.describe().some((line) => /^(comment|processing).*\\r|\\r.*\[2\]$/s.test(line));
  if (isWritable && again.describe().join() !== whole.describe().join())
    return `a round trip changes it: ${serializer}`;

  const blocks: Uint8Array[] = [];
  const hasUnknownEntity = refusalOf(() =>
    play(whole.events, new Canonicalizer((block) => blocks.push(block), { comments: true })),
  );
  const canonical = Buffer.concat(blocks).toString();
  // libxml2 writes no canonical form where a namespace is a relative or malformed URI.
  const hasOddNamespace = / xmlns(:[^=]*)?="(?!(urn:\w+)?")/.test(canonical);
  return compare(bytes, undefined, hasUnknownEntity || hasOddNamespace ? undefined : canonical);
}

function compare(
  bytes: Buffer,
  ours: XmlError | undefined,
  canonical: string | undefined,
): string | undefined {
  const { refusal: theirs, canonical: theirCanonical } = askLibxml2(bytes, canonical !== undefined);
  const hasSameContent =
    canonical === undefined || theirCanonical === undefined || canonical === theirCanonical;
  if (!ours === !theirs && hasSameContent) return undefined;
  if (Object.values(DEPARTURES).some((explains) => explains({ text: bytes.toString(), ours, theirs })))
    return undefined;
  return `ours: ${ours ?? canonical ?? "accepted"}; libxml2: ${theirs?.trim() ?? theirCanonical ?? "accepted"}`;
}
