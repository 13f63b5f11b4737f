import {
  asText,
  type Decliner,
  type Declining,
  type DocType,
  type Item,
  isNCName,
  isWhitespace,
  type Location,
  type Needs,
  ReceiverOption,
  SequenceReceiver,
  type StartTag,
  unexpandedEntityError,
} from "@x/receiver-core";
import type { ByteWriter } from "@x/receiver-core/output";
import {
  badName,
  checkCharacters,
  checkComment,
  checkDocType,
  checkInstruction,
  illFormed,
} from "./checks.ts";
import { VERBATIM } from "./escapes.ts";
import { declarationMarkup, docTypeMarkup, instructionMarkup, mayDeclareEntities } from "./markup.ts";
import { TagWriter } from "./tag-writer.ts";
import { TextWriter } from "./text-writer.ts";

const { CHECKED, STANDALONE } = ReceiverOption;
const NEWLINE = 0x0a;
const MAX_HELD_PROLOG = 1024 * 1024;

/** Keeps the order of nodes well-formed, and writes them. */
export class MarkupWriter extends SequenceReceiver implements Declining {
  readonly #out: ByteWriter;
  #tags: TagWriter;
  #text: TextWriter;
  readonly #writesDeclaration: boolean;
  /** How far the document has come; `none` outside any. */
  #phase: "none" | "prolog" | "after-doctype" | "after-root" = "none";
  /** Documents inside a document or an element, which stand for their children. */
  #innerDocuments = 0;
  /**
   * The prolog waits for the root. A document that never gets one, as on the side of a valve that lost it,
   * is no XML document: only its comments and instructions are written, like nodes outside any.
   */
  #prolog: { whole: string; nodes: string } | undefined;
  #mayReferToEntities = false;
  #isStandalone = false;
  #inText = false;
  #afterAtomic = false;

  constructor(out: ByteWriter, writesDeclaration: boolean) {
    super();
    this.#out = out;
    this.#tags = new TagWriter(out, (name) => this.#checkReference(name));
    this.#text = new TextWriter(out);
    this.#writesDeclaration = writesDeclaration;
  }

  override open(): void {
    this.#tags = new TagWriter(this.#out, (name) => this.#checkReference(name));
    this.#text = new TextWriter(this.#out);
    this.#phase = "none";
    this.#innerDocuments = 0;
    this.#prolog = undefined;
    this.#mayReferToEntities = this.#inText = this.#afterAtomic = false;
    this.#out.open(this.getPipelineConfiguration());
  }

  override startDocument(properties = 0): void {
    this.#afterAtomic = false;
    if (this.#phase !== "none" || this.#tags.depth > 0) {
      this.#innerDocuments++;
      return;
    }
    this.#endText();
    this.#phase = "prolog";
    this.#isStandalone = (properties & STANDALONE) !== 0;
    const declaration = `${declarationMarkup(properties)}\n`;
    this.#prolog = { whole: this.#writesDeclaration ? declaration : "", nodes: "" };
  }

  override docType(docType: DocType, _location?: Location, properties = 0): void {
    if (this.#innerDocuments > 0 && this.#phase !== "prolog") return;
    if (this.#phase !== "prolog")
      throw illFormed("a DOCTYPE stands once in a document, before the root element");
    if (!(properties & CHECKED)) checkDocType(docType);
    this.#writeNode(docTypeMarkup(docType), properties);
    this.#phase = "after-doctype";
    this.#mayReferToEntities = mayDeclareEntities(docType, this.#isStandalone);
  }

  startElement(tag: StartTag): void {
    this.#beginNode();
    if (this.#tags.depth === 0 && this.#phase !== "none") {
      if (this.#phase === "after-root")
        throw illFormed("a document has one root element, and this is a second");
      this.#phase = "after-root";
      this.#writeProlog("whole");
    }
    this.#tags.start(tag);
  }

  endElement(): void {
    if (this.#tags.depth === 0) throw illFormed("endElement has no start tag to match");
    this.#endText();
    this.#tags.end();
    if (this.#tags.depth === 0) this.#out.byte(NEWLINE);
  }

  characters(given: string, _location?: Location, properties = 0): void {
    const text = asText(given);
    this.#afterAtomic = false;
    if (text === "") return;
    if (this.#tags.depth === 0 && this.#phase !== "none") {
      if (isWhitespace(text)) return;
      throw illFormed("a document cannot have text outside its root element");
    }
    this.#tags.beginContent();
    this.#inText = true;
    this.#text.write(text, properties);
  }

  comment(given: string, _location?: Location, properties = 0): void {
    const text = asText(given, "a comment");
    if (!(properties & CHECKED)) checkComment(text);
    this.#writeNode(`<!--${text}-->`, properties);
  }

  processingInstruction(target: string, given: string, _location?: Location, properties = 0): void {
    const data = asText(given, "the data of a processing instruction");
    if (!(properties & CHECKED)) checkInstruction(target, data);
    this.#writeNode(instructionMarkup(target, data), properties);
  }

  override entityReference(name: string): void {
    if (!isNCName(name)) throw badName(name);
    this.#checkReference(name);
    if (this.#tags.depth === 0) throw illFormed("an entity reference must be inside an element");
    this.#writeNode(`&${name};`, CHECKED);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.#afterAtomic = this.decompose(item, location, properties, this.#afterAtomic);
  }

  override endDocument(): void {
    this.#afterAtomic = false;
    if (this.#innerDocuments > 0) {
      this.#innerDocuments--;
      return;
    }
    if (this.#tags.depth > 0) throw illFormed("the document ends inside an element");
    if (this.#phase === "none") throw illFormed("endDocument has no startDocument to match");
    if (this.#phase !== "after-root" && this.#prolog === undefined)
      throw illFormed("the root element is missing");
    this.#writeProlog("nodes");
    this.#phase = "none";
    this.#mayReferToEntities = false;
  }

  override close(): void {
    try {
      if (this.#tags.depth > 0) throw illFormed("the stream ends inside an element");
      if (this.#phase !== "none") this.endDocument();
      this.#endText();
      this.#out.close();
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }

  getDecliner(): Decliner {
    const take = (bytes: Uint8Array, start: number, end: number): void => {
      this.#beginNode();
      this.#out.bytes(bytes, start, end);
    };
    const needs: Needs = { copier: { form: "serialized", take } };
    return () => needs;
  }

  override abort(reason: unknown): void {
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    return this.#out.drain();
  }

  /** Without the DOCTYPE that leads to its declaration, a reference would be ill-formed. */
  #checkReference(name: string): void {
    if (!this.#mayReferToEntities) throw unexpandedEntityError(name);
  }

  #endText(): void {
    this.#afterAtomic = false;
    if (!this.#inText) return;
    this.#inText = false;
    this.#text.end();
    if (this.#tags.depth === 0) this.#out.byte(NEWLINE);
  }

  #beginNode(): void {
    this.#endText();
    this.#tags.beginContent();
  }

  #writeNode(markup: string, properties: number): void {
    if (!(properties & CHECKED)) checkCharacters(markup);
    this.#beginNode();
    const prolog = this.#prolog;
    if (prolog === undefined) {
      this.#out.string(markup, VERBATIM, true);
      if (this.#tags.depth === 0) this.#out.byte(NEWLINE);
      return;
    }
    prolog.whole += `${markup}\n`;
    if (!markup.startsWith("<!DOCTYPE")) prolog.nodes += `${markup}\n`;
    if (prolog.nodes.length > MAX_HELD_PROLOG) this.#writeProlog("whole");
  }

  #writeProlog(part: "whole" | "nodes"): void {
    if (this.#prolog !== undefined) this.#out.string(this.#prolog[part], VERBATIM, true);
    this.#prolog = undefined;
  }
}
