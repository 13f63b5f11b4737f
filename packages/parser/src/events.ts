import {
  type DocType,
  Handover,
  type Location,
  type Source as Sender,
  SequenceReceiver,
  type StartTag,
} from "@x/receiver-core";
import type { ParserOptions } from "./options.ts";
import { parse, type Source } from "./parse.ts";

/** An input, for whatever pulls from a document: `records(xmlSource(stream), "book")`. */
export function xmlSource(input: Source, options?: ParserOptions): Sender {
  // A Node stream may fail before it is read, and the parse then reports that.
  (input as { on?(event: "error", listener: () => void): unknown })?.on?.("error", ignore);
  return (out) => parse(input, out, options);
}

function ignore(): void {}

interface Content {
  readonly location: Location | undefined;
  readonly properties: number;
}

/** A call on a receiver, as data. `type` is the name of the method. An end has the tag of its start. */
export type XmlEvent =
  | { readonly type: "startDocument"; readonly properties: number }
  | ({ readonly type: "docType"; readonly docType: DocType } & Content)
  | {
      readonly type: "setUnparsedEntity";
      readonly name: string;
      readonly systemId: string;
      readonly publicId: string | undefined;
    }
  | { readonly type: "startElement"; readonly tag: StartTag }
  | { readonly type: "endElement"; readonly tag: StartTag }
  | ({ readonly type: "characters"; readonly text: string } & Content)
  | ({ readonly type: "comment"; readonly text: string } & Content)
  | ({ readonly type: "processingInstruction"; readonly target: string; readonly data: string } & Content)
  | { readonly type: "entityReference"; readonly name: string; readonly location: Location | undefined }
  | { readonly type: "endDocument" };

/** The events of an input, for `for await`. An error comes after those before it. Leaving the loop stops reading. */
export function events(input: Source, options?: ParserOptions): AsyncGenerator<XmlEvent, void> {
  const handover = new Handover<XmlEvent>();
  return handover.read(xmlSource(input, options), new Describer(handover));
}

class Describer extends SequenceReceiver {
  readonly #out: Handover<XmlEvent>;
  readonly #open: StartTag[] = [];

  constructor(out: Handover<XmlEvent>) {
    super();
    this.#out = out;
  }

  override startDocument(properties = 0): void {
    this.#out.push({ type: "startDocument", properties });
  }

  override docType(docType: DocType, location?: Location, properties = 0): void {
    this.#out.push({ type: "docType", docType, location, properties });
  }

  override setUnparsedEntity(name: string, systemId: string, publicId?: string): void {
    this.#out.push({ type: "setUnparsedEntity", name, systemId, publicId });
  }

  startElement(tag: StartTag): void {
    this.#open.push(tag);
    this.#out.push({ type: "startElement", tag });
  }

  endElement(): void {
    this.#out.push({ type: "endElement", tag: this.#open.pop() as StartTag });
  }

  characters(text: string, location?: Location, properties = 0): void {
    this.#out.push({ type: "characters", text, location, properties });
  }

  comment(text: string, location?: Location, properties = 0): void {
    this.#out.push({ type: "comment", text, location, properties });
  }

  processingInstruction(target: string, data: string, location?: Location, properties = 0): void {
    this.#out.push({ type: "processingInstruction", target, data, location, properties });
  }

  override entityReference(name: string, location?: Location): void {
    this.#out.push({ type: "entityReference", name, location });
  }

  override endDocument(): void {
    this.#out.push({ type: "endDocument" });
  }
}
