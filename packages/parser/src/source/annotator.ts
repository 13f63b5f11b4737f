import {
  type Decliner,
  type DocType,
  declinerOf,
  type Location,
  NamespaceMap,
  ProxyReceiver,
  type Receiver,
  type SourceDocument,
  type SourceText,
  type StartTag,
  UNKNOWN_LOCATION,
} from "@x/receiver-core";
import type { XmlDecoder } from "../decoding/decoder.ts";
import { AMPERSAND, BANG, LESS_THAN, OPEN_BRACKET } from "../input/bytes.ts";
import type { Context } from "../scan/context.ts";
import { Tape } from "./tape.ts";
import { decodeSource, Token } from "./token.ts";

type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };

/** An expansion whose end has not come, with the offsets of the last reference that it has had. */
interface OpenExpansion {
  readonly shared: { readonly first: number; whole: SourceText | undefined };
  referenceStart: number;
  referenceEnd: number;
}

/** Stands between the scanner and the receiver, and gives each event the part of the input that it came from. */
export class Annotator extends ProxyReceiver {
  readonly tape: Tape;
  document: Writable<SourceDocument> | undefined;
  /** What the text that is about to be sent ends with: at `offset`, or else where the scanner stands. */
  readonly textEnd: { offset: number | undefined; section: SourceText["section"]; hasEntity: boolean } = {
    offset: undefined,
    section: undefined,
    hasEntity: false,
  };
  readonly #context: Context;
  readonly #decoder: XmlDecoder;
  readonly #open: Token[] = [];
  #index = 0;
  /** The last token if it was markup, and the last outside the root, whose gap is still to come. */
  #markup: Token | undefined;
  #outside: Token | undefined;
  #expansion: OpenExpansion | undefined;
  /** Under `repair`: the declaration as it is to be written, and the white space before what was skipped. */
  #declaration: string | undefined;
  #gapBeforeSkipped: string | undefined;

  constructor(next: Receiver, context: Context, decoder: XmlDecoder) {
    super(next);
    this.tape = new Tape(decoder, context.limits);
    this.#context = context;
    this.#decoder = decoder;
  }

  /** Leaves out a part of the input that has made no event. A negative `start` is the end of the last token. */
  skip(start: number, end: number): void {
    if (start >= 0 && this.#outside) this.#gapBeforeSkipped ??= textOf(this.#takeTo(start));
    this.#takeTo(end);
  }

  /** @param end Where it ends, if all before that is to be left out. */
  replaceDeclaration(declaration: string, end: number | undefined): void {
    this.#declaration = declaration;
    if (end !== undefined) this.#takeTo(end);
  }

  override getDecliner(): Decliner | undefined {
    return declinerOf(this.next);
  }

  /** Whether input before `offset` is still to be given to a token. */
  isBehind(offset: number): boolean {
    return this.tape.scanned < this.#context.buffer.absolute(offset);
  }

  /** Takes a run that makes no events, as one token. */
  pass(start: number, end: number): SourceText {
    const { buffer } = this.#context;
    const token = this.#token("text", buffer.input.locate(start), "");
    this.tape.take(buffer.absolute(end), token);
    this.#markup = token;
    return token;
  }

  override startDocument(properties?: number): void {
    const { buffer, dtd } = this.#context;
    const hasMark = this.document === undefined && this.#decoder.hasByteOrderMark;
    const declaration =
      this.#declaration ?? (buffer.input.tokenEnd < 0 ? "" : textOf(this.#takeTo(buffer.input.tokenEnd)));
    this.#declaration = undefined;
    this.#outside = undefined;
    this.document = {
      encoding: this.tape.isText ? undefined : this.#decoder.encoding,
      head: (hasMark ? "\uFEFF" : "") + declaration,
      gap: "",
      lastGap: "",
      firstIndex: this.#index + 1,
      lastIndex: Infinity,
      input: this.tape,
      docType: undefined,
      defaultsOf: (element) => dtd.attributeLists.get(element)?.defaults.map(({ name }) => name) ?? [],
      collapsesSpace: (element, attribute) =>
        dtd.attributeLists.get(element)?.isTokenized.get(attribute) ?? false,
      createEncoder: () => this.tape.createEncoder(),
    };
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    const { input } = this.#context.buffer;
    const gap = this.#takeTo(input.pos);
    if (input.pos === input.end) this.tape.takeRest(gap);
    const document = this.document as Writable<SourceDocument>;
    (this.#outside as Token).gapAfter = document.lastGap = this.#gapOr(textOf(gap));
    document.lastIndex = this.#index;
    this.next.endDocument();
  }

  override docType(docType: DocType, location: Location, properties?: number): void {
    (this.document as Writable<SourceDocument>).docType = docType;
    this.next.docType(docType, this.#locationOf(this.#markupToken("doctype", location, docType)), properties);
  }

  override startElement({ name, attributes, namespaces, type, location, properties }: StartTag): void {
    const token = this.#markupToken("start-tag", location, "");
    const tag = { name, attributes, namespaces, type, location: this.#locationOf(token), properties };
    const open = this.#open;
    token.value = tag;
    token.outer =
      open.length === 0 ? NamespaceMap.EMPTY : (open[open.length - 1].value as StartTag).namespaces;
    open.push(token);
    this.next.startElement(tag);
  }

  override endElement(): void {
    const open = this.#open;
    const start = open[open.length - 1];
    // One that `repair` has supplied has no bytes.
    const closing = this.#context.repairs?.isClosing
      ? undefined
      : this.#markupToken("end-tag", start.place, "");
    start.closing = closing && this.#locationOf(closing).source;
    open.pop();
    if (open.length === 0) this.#outside = closing ?? start;
    this.next.endElement();
  }

  override comment(text: string, location: Location, properties?: number): void {
    this.next.comment(text, this.#locationOf(this.#markupToken("comment", location, text)), properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location: Location,
    properties?: number,
  ): void {
    this.next.processingInstruction(
      target,
      data,
      this.#locationOf(this.#markupToken("processing-instruction", location, `${target} ${data}`)),
      properties,
    );
  }

  override entityReference(name: string, location: Location): void {
    const token = this.#markupToken("reference", location, name);
    if (token.expansion === undefined) token.start = token.bytes.lastIndexOf(AMPERSAND, token.end - 1);
    this.next.entityReference(name, this.#locationOf(token));
  }

  override characters(text: string, location: Location, properties?: number): void {
    const { buffer, entityDepth } = this.#context;
    const { offset = buffer.input.pos, section, hasEntity } = this.textEnd;
    const end = buffer.absolute(offset) + (section === "whole" || section === "end" ? "]]>".length : 0);
    if (!hasEntity) this.#closeExpansion();
    const token = this.#token("text", location, text);
    token.section = section;
    if (hasEntity && (entityDepth > 0 || this.#expansion !== undefined)) {
      const expansion = this.#join(token);
      if (entityDepth === 0) this.#closeExpansion(end, expansion);
    } else {
      this.tape.take(end, token);
    }
    const place = this.#locationOf(token);
    if (this.#markup !== undefined) this.#markup.nextText = place.source;
    this.#markup = undefined;
    this.next.characters(text, place, properties);
  }

  /** A token that was repaired goes without its source, and so is written anew. */
  #locationOf(token: Token): Location {
    const { repairs } = this.#context;
    if (!repairs?.isTokenChanged) return token;
    repairs.isTokenChanged = false;
    return token.place;
  }

  #gapOr(gap: string): string {
    const kept = this.#gapBeforeSkipped || gap;
    this.#gapBeforeSkipped = undefined;
    return kept;
  }

  #token(kind: SourceText["kind"], place: Location, value: SourceText["value"]): Token {
    return new Token(this.document as SourceDocument, kind, ++this.#index, place, value);
  }

  #takeTo(offset: number): Token {
    const token = new Token(this.document as SourceDocument, "text", 0, UNKNOWN_LOCATION, "");
    this.tape.take(this.#context.buffer.absolute(offset), token);
    return token;
  }

  #markupToken(kind: SourceText["kind"], place: Location, value: SourceText["value"]): Token {
    const { buffer, entityDepth } = this.#context;
    if (
      this.#expansion !== undefined &&
      (entityDepth === 0 || this.#expansion.referenceStart !== buffer.absolute(buffer.input.pos))
    )
      this.#closeExpansion();
    const token = this.#token(kind, place, value);
    this.#markup = token;
    if (entityDepth > 0) {
      this.#join(token);
      return token;
    }
    this.tape.take(buffer.absolute(buffer.input.tokenEnd), token);
    token.start = markupStart(token);
    if (this.#open.length === 0) this.#noteGap(token);
    return token;
  }

  #noteGap(token: Token): void {
    token.gapBefore = this.#gapOr(decodeSource(token.bytes, token.lead, token.start));
    token.lead = token.start;
    if (this.#outside) this.#outside.gapAfter = token.gapBefore;
    else (this.document as Writable<SourceDocument>).gap = token.gapBefore;
    this.#outside = token;
  }

  /** While an entity is read, the document's input stands at the outermost reference. */
  #join(token: Token): OpenExpansion {
    const { buffer, entityDepth } = this.#context;
    const { pos, text } = buffer.input;
    this.#expansion ??= {
      shared: { first: token.index, whole: undefined },
      referenceStart: 0,
      referenceEnd: 0,
    };
    const expansion = this.#expansion;
    if (entityDepth > 0) {
      expansion.referenceStart = buffer.absolute(pos);
      expansion.referenceEnd = buffer.absolute(text.indexOf(";", pos) + 1);
    }
    token.expansion = expansion.shared;
    token.lineEnd = this.#open[0].lineEnd;
    return expansion;
  }

  #closeExpansion(end?: number, expansion = this.#expansion): void {
    if (expansion === undefined) return;
    const whole = new Token(this.document as SourceDocument, "text", this.#index, UNKNOWN_LOCATION, "");
    this.tape.take(end ?? expansion.referenceEnd, whole);
    expansion.shared.whole = whole;
    this.#expansion = undefined;
  }
}

function textOf({ bytes, start, end }: Token): string {
  return decodeSource(bytes, start, end);
}

/** Steps over what makes no event: white space outside the root, empty entities and empty CDATA sections. */
function markupStart({ bytes, lead, end }: Token): number {
  let at = lead;
  while (at < end && (bytes[at] !== LESS_THAN || (bytes[at + 1] === BANG && bytes[at + 2] === OPEN_BRACKET)))
    at++;
  return at;
}
