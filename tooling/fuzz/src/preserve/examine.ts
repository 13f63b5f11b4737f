import { type ParserOptions, XmlParser } from "@x/parser";
import { qualifiedName, type Receiver, type Stage, XmlError } from "@x/receiver-core";
import { SelectFilter, within } from "@x/select";
import { type SerializerOptions, XmlSerializer } from "@x/serializer";
import { describeEvents, type RecordedEvent, Recorder } from "@x/testkit";
import { mapNodes } from "@x/tree";
import { unsafeUniformIntDistribution, xoroshiro128plus } from "pure-rand";
import type { Random } from "../mutate.ts";
import { oddlySpelled } from "./documents.ts";
import { Editor } from "./editor.ts";

function read(
  bytes: Uint8Array,
  receiver: Receiver,
  options: ParserOptions,
  chunkSize = (): number => bytes.length,
): void {
  const parser = new XmlParser(receiver, options);
  for (let at = 0, size = chunkSize(); at < bytes.length; at += size, size = chunkSize())
    parser.write(bytes.subarray(at, at + size));
  parser.end();
}

/** The output, or the code of its refusal. */
function written(
  bytes: Uint8Array,
  stage: Stage,
  options: SerializerOptions,
  chunkSize?: () => number,
): Buffer | string {
  const blocks: Uint8Array[] = [];
  try {
    read(
      bytes,
      stage(new XmlSerializer((block) => void blocks.push(block), options)),
      { preserve: options.preserve },
      chunkSize,
    );
  } catch (error) {
    if (error instanceof XmlError) return error.code;
    throw error;
  }
  return Buffer.concat(blocks);
}

/** Its events, but for what no reader of XML may rely on: the order of attributes, and where CDATA sections are. */
function meaningOf(output: Buffer | string): string {
  if (typeof output === "string") return output;
  const recorder = new Recorder();
  read(output, recorder, { multipleDocuments: true });
  const plain = recorder.events.map((event): RecordedEvent => {
    if (event[0] === "characters") return [event[0], event[1]];
    if (event[0] !== "startElement") return event;
    const attributes = event[1].attributes.toSorted((a, b) =>
      qualifiedName(a.name) < qualifiedName(b.name) ? -1 : 1,
    );
    return [event[0], { ...event[1], attributes }];
  });
  return describeEvents(plain).join("\n");
}

function seeded(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  return (bound) => unsafeUniformIntDistribution(0, bound - 1, generator);
}

function examine(document: Buffer, random: Random): string | undefined {
  const [same, preserve, cuts] = [
    (next: Receiver): Receiver => next,
    { preserve: true },
    (): number => 1 + random(9),
  ];
  const plain = written(document, same, {});
  const unchanged = [
    same,
    within(
      "b | text() | @* | comment()",
      mapNodes((node) => node),
    ),
    within(
      "/*",
      mapNodes((node) => ({ ...node })),
    ),
  ];
  for (const stage of unchanged) {
    const copy = written(document, stage, preserve, random(2) === 0 ? cuts : undefined);
    if (stage !== same && copy === "XML_UNEXPANDED_ENTITY") continue;
    if (typeof plain === "string" ? copy !== plain : !document.equals(Buffer.from(copy)))
      return `unchanged, it gives ${show(copy)}`;
  }
  if (typeof plain === "string") return undefined;

  const [seed, selects] = [random(2 ** 30), random(6) === 0];
  const edit: Stage = (next) => new Editor(selects ? new SelectFilter(next, "/*") : next, seeded(seed));
  const edited = written(
    document,
    edit,
    { ...preserve, encoding: random(6) === 0 ? "utf-8" : undefined },
    cuts,
  );
  const ordinary = written(document, edit, {});
  // The encoding lacks a character of a comment that an entity held; or an entity's CR has no spelling there.
  if (
    edited === "SERE0008" ||
    /&#(13|xD);/i.test(document.toString("latin1").split("]>").slice(0, -1).join())
  )
    return undefined;
  return meaningOf(edited) === meaningOf(ordinary)
    ? undefined
    : `edited, it gives ${show(edited)}\n  and not ${show(ordinary)}`;
}

function show(output: Buffer | string): string {
  return JSON.stringify(typeof output === "string" ? output : output.toString("latin1"));
}

/** One document, which must come back byte for byte, and after random edits mean what the ordinary output does. */
export function examinePreserving(random: Random): string | undefined {
  const document = oddlySpelled(random);
  try {
    const finding = examine(document, random);
    return finding && `${show(document)}\n  ${finding}`;
  } catch (error) {
    return `${show(document)}\n  threw ${(error as Error).stack?.split("\n").slice(0, 4).join(" ")}`;
  }
}
