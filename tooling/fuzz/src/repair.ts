import { type ParserOptions, XmlParser } from "@x/parser";
import { type Receiver, XmlError } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { Recorder } from "@x/testkit";
import { mutatedDocument, type Random } from "./mutate.ts";
import { oddlySpelled } from "./preserve/documents.ts";

const FLAWS = [
  ...[
    "\0",
    "\x1b",
    "\xe4",
    "\xf0\x9f",
    "\xef\xbf\xbe",
    "\xed\xa0\x80",
    "&#0;",
    "&#x110000;",
    "&#55357;",
    "&#xD83D;&#56832;",
  ],
  ...["&", "&a=1", "&nbsp;", "&none;", "&#x;", "&a:b;", "<", "--", "-", "<!-- -- -->", "<!--x--->"],
  ...["u:", ":", "a:b:", ' u:k="<"', " a:b:c='1'", " a:b_c='2'", "<u:e/>", "<:e></:e>"],
].map((flaw) => Buffer.from(flaw, "latin1"));
const FRONTS = [
  "",
  "",
  "",
  "",
  " \n",
  "tool 1.0 <a@b>\n",
  "<!--c-->\n",
  "[x]\xff\n<!--c-->y",
  "<!doctype a>",
  "<!DOCTYPE a [<!x ']>",
  "\xef\xbb\xbf",
];
const BACKS = [
  "",
  "",
  "",
  "",
  "\0\0\0",
  "\x1a",
  "<?\xce\xa3 1?>",
  "ot>\n",
  "\n<",
  "x<?\xff<!--",
  "<a k='",
  "\n<?xml version='1.0'?><b",
  "\nlog\n<b/>",
];

interface Reading {
  readonly refusal: string | undefined;
  readonly warnings: readonly string[];
}

/** Any exception but an `XmlError` is let through, to be reported as a finding. */
function read(
  bytes: Uint8Array,
  receiver: Receiver,
  options: ParserOptions,
  chunkSize = (): number => bytes.length,
): Reading {
  const warnings: string[] = [];
  const onWarning = (warning: XmlError): void =>
    void (warning.code.includes("REPAIRED") && warnings.push(String(warning)));
  try {
    const parser = new XmlParser(receiver, { ...options, onWarning });
    for (let at = 0, size = chunkSize(); at < bytes.length; at += size, size = chunkSize())
      parser.write(bytes.subarray(at, at + size));
    parser.end();
    return { refusal: undefined, warnings: warnings.sort() };
  } catch (error) {
    if (error instanceof XmlError) return { refusal: `${error.code} ${error}`, warnings: [] };
    throw error;
  }
}

function flawedDocument(random: Random): Buffer {
  const pick = (list: readonly string[]): Buffer => Buffer.from(list[random(list.length)], "latin1");
  let document = random(2) === 0 ? mutatedDocument(random) : oddlySpelled(random);
  for (let left = random(4); left > 0; left--) {
    const at = random(document.length + 1);
    document = Buffer.concat([document.subarray(0, at), FLAWS[random(FLAWS.length)], document.subarray(at)]);
  }
  const whole = Buffer.concat([pick(FRONTS), document, pick(BACKS)]);
  return random(5) === 0 ? whole.subarray(0, random(whole.length)) : whole;
}

/** Whether every prefix that holds the root's start tag can be read. One is tried. */
function examinePrefix(bytes: Buffer, random: Random): string | undefined {
  const [prefix, strict] = [bytes.subarray(0, random(bytes.length)), new Recorder()];
  read(prefix, strict, {});
  const { refusal } = read(prefix, new Recorder(), { repair: true });
  const hasRoot = strict.events.some(([kind]) => kind === "startElement");
  return hasRoot && refusal ? `cut at ${prefix.length}: ${refusal}` : undefined;
}

function examineOutput(bytes: Buffer, options: ParserOptions, random: Random): string | undefined {
  const texts: string[] = [];
  for (const preserve of [false, true]) {
    const [blocks, again] = [[] as Uint8Array[], new Recorder()];
    const out = new XmlSerializer((block) => void blocks.push(block), { preserve });
    const { refusal } = read(bytes, out, { ...options, preserve }, () => 1 + random(40));
    // A legacy encoding may have no place for U+FFFD, and its stray bytes cannot be preserved.
    if (preserve && /SERE0008|XML_BAD_BYTES/.test(refusal ?? "")) return undefined;
    if (refusal) return `writing, with preserve ${preserve}: ${refusal}`;
    const output = Buffer.concat(blocks);
    const flaw = read(output, again, { ...options, repair: false }).refusal;
    if (flaw) return `with preserve ${preserve} it writes ${show(output)}: ${flaw}`;
    // Once a DOCTYPE between two documents is skipped, nothing tells which one has the comments after it.
    const content = again.events
      .filter(([kind]) => !kind.endsWith("Document"))
      .map((event) =>
        event[0] === "characters"
          ? event[1]
          : event[0] === "startElement"
            ? `<${event[1].name.localName} ${event[1].attributes.map((it) => it.value).sort()}>`
            : `<${event[0]}>`,
      );
    texts.push(content.join(""));
  }
  return texts[0] === texts[1] ? undefined : `preserved, it has ${texts[1]}, and not ${texts[0]}`;
}

function examine(bytes: Buffer, random: Random): string | undefined {
  const options = { repair: true, multipleDocuments: random(4) === 0 };
  const [strict, whole, cut] = [new Recorder(), new Recorder(), new Recorder()];
  const isWellFormed = read(bytes, strict, { ...options, repair: false }).refusal === undefined;
  const reading = read(bytes, whole, options);
  const [once, inChunks] = [reading, read(bytes, cut, options, () => 1 + random(5))].map((it) =>
    JSON.stringify(it),
  );
  if (once !== inChunks) return `whole: ${once}; in chunks: ${inChunks}`;
  if (reading.refusal) return isWellFormed ? `it is well-formed, but: ${reading.refusal}` : undefined;
  if (JSON.stringify(whole.events) !== JSON.stringify(cut.events)) return "the events depend on the chunks";
  if (!isWellFormed)
    return reading.warnings.length === 0
      ? "it is repaired without a word"
      : examineOutput(bytes, options, random);
  if (reading.warnings.length > 0 || JSON.stringify(whole.events) !== JSON.stringify(strict.events))
    return `it is well-formed, but changed: ${reading.warnings}`;
  return options.multipleDocuments ? undefined : examinePrefix(bytes, random);
}

function show(bytes: Buffer): string {
  return JSON.stringify(bytes.toString("latin1"));
}

/** One flawed document, and what is wrong with how `repair` reads it, if anything. */
export function examineRepair(random: Random): string | undefined {
  const document = flawedDocument(random);
  try {
    const finding = examine(document, random);
    return finding && `${show(document)}\n  ${finding.replaceAll("\n", "⏎")}`;
  } catch (error) {
    return `${show(document)}\n  threw ${(error as Error).stack?.split("\n").slice(0, 4).join(" ")}`;
  }
}
