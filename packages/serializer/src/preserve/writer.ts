import {
  asText,
  type Decliner,
  type DocType,
  isNCName,
  isWhitespace,
  type Location,
  type NamespaceMap,
  type Needs,
  ReceiverOption,
  SequenceReceiver,
  type SourceText,
  type StartTag,
  unexpandedEntityError,
  type XmlError,
} from "@x/receiver-core";
import type { ByteWriter } from "@x/receiver-core/output";
import {
  badName,
  checkCharacters,
  checkComment,
  checkDocType,
  checkInstruction,
  illFormed,
} from "../checks.ts";
import { docTypeMarkup, instructionMarkup, mayDeclareEntities } from "../markup.ts";
import { Frame, type FrameOptions } from "./frame.ts";
import { Page } from "./page.ts";
import { TagKeeper } from "./tags.ts";
import { TextKeeper } from "./text.ts";

const { CHECKED, DISABLE_ESCAPING, STANDALONE } = ReceiverOption;

/** Writes each event as it was read if it is unchanged, and otherwise in the manner of its neighbours. */
export class PreservingWriter extends SequenceReceiver {
  readonly #out: ByteWriter;
  readonly #options: FrameOptions;
  #page!: Page;
  #tags!: TagKeeper;
  #text!: TextKeeper;
  /** There is one inside a document. */
  #frame: Frame | undefined;
  #phase: "prolog" | "after-doctype" | "after-root" = "prolog";
  #innerDocuments = 0;
  #isStandalone = false;
  #mayReferToEntities = false;
  /** Whether text outside any document has yet to get its line end. */
  #hasLooseText = false;

  constructor(out: ByteWriter, options: FrameOptions) {
    super();
    this.#out = out;
    this.#options = options;
    this.#reset();
  }

  override open(): void {
    this.#reset();
    this.#out.open(this.getPipelineConfiguration());
  }

  override startDocument(properties = 0): void {
    if (this.#frame !== undefined || this.#tags.depth > 0) {
      this.#innerDocuments++;
      return;
    }
    this.#endText();
    this.#phase = "prolog";
    this.#isStandalone = (properties & STANDALONE) !== 0;
    const reading = this.getPipelineConfiguration().getSourceDocument?.();
    this.#frame = new Frame(this.#page, this.#options, properties, reading);
  }

  override docType(docType: DocType, location?: Location, properties = 0): void {
    const isInPlace = this.#frame !== undefined && this.#phase === "prolog";
    if (this.#innerDocuments > 0 && !isInPlace) return;
    if (!isInPlace) throw illFormed("a DOCTYPE stands once in a document, before the root element");
    const source = location?.source;
    const markup = docTypeMarkup(docType);
    const isSame = source?.kind === "doctype" && docTypeMarkup(source.value as DocType) === markup;
    if (!isSame && !(properties & CHECKED)) checkDocType(docType);
    this.#writeNode(markup, source, isSame, "the DOCTYPE");
    this.#page.hasOwnDocType = isSame && source.document === this.#page.document;
    this.#phase = "after-doctype";
    this.#mayReferToEntities = mayDeclareEntities(docType, this.#isStandalone);
  }

  startElement(tag: StartTag): void {
    if (this.#tags.depth === 0 && this.#frame !== undefined) {
      if (this.#phase === "after-root")
        throw illFormed("a document has one root element, and this is a second");
      this.#phase = "after-root";
    }
    this.#beginNode(tag.location?.source);
    this.#tags.start(tag);
  }

  endElement(): void {
    if (this.#tags.depth === 0) throw illFormed("endElement has no start tag to match");
    this.#text.end();
    this.#endNode(this.#tags.end());
  }

  characters(given: string, location?: Location, properties?: number): void {
    const text = asText(given);
    if (this.#tags.depth === 0 && this.#frame !== undefined) {
      if (!isWhitespace(text)) throw illFormed("a document cannot have text outside its root element");
      this.#frame.space(text, ((properties ?? 0) & DISABLE_ESCAPING) !== 0);
      return;
    }
    if (text === "") return;
    // Many filters send text on without its location. What followed the last markup is then the best guess.
    const guess = this.#page.last?.nextText;
    this.#tags.beginContent();
    this.#hasLooseText = this.#tags.depth === 0;
    this.#text.write(text, location?.source ?? (guess?.value === text ? guess : undefined), properties);
  }

  comment(given: string, location?: Location, properties = 0): void {
    const [text, source] = [asText(given, "a comment"), location?.source];
    const isSame = source?.kind === "comment" && source.value === text;
    if (!isSame && !(properties & CHECKED)) checkComment(text);
    this.#writeNode(`<!--${text}-->`, source, isSame, "a comment");
  }

  processingInstruction(target: string, given: string, location?: Location, properties = 0): void {
    const [data, source] = [asText(given, "the data of a processing instruction"), location?.source];
    const isOld = source?.kind === "processing-instruction";
    const isSame = isOld && source.value === `${target} ${data}`;
    if (!isSame && !(properties & CHECKED)) checkInstruction(target, data);
    const space =
      isOld && !isSame && data !== "" ? /^<\?[^\s?]+([ \t\r\n]+)/.exec(source.toString())?.[1] : undefined;
    const spell = (): string => `<?${target}${space}${this.#page.withLineEnds(data)}?>`;
    this.#writeNode(
      instructionMarkup(target, data),
      source,
      isSame,
      "a processing instruction",
      space ? spell : undefined,
    );
  }

  override entityReference(name: string, location?: Location): void {
    if (!isNCName(name)) throw badName(name);
    this.#checkReference(name);
    if (this.#tags.depth === 0) throw illFormed("an entity reference must be inside an element");
    const source = location?.source;
    this.#writeNode(
      `&${name};`,
      source,
      source?.kind === "reference" && source.value === name,
      "a reference",
    );
  }

  /** Writes references to entities with markup, if they mean here what they did in the bindings `outer`. */
  copyReferences(source: SourceText, outer: NamespaceMap | undefined): boolean {
    const tags = this.#tags;
    if (tags.depth === 0 || !this.#page.isNative(source)) return false;
    if (outer !== undefined && outer !== tags.scope && outer.declarationsSince(tags.scope).length > 0)
      return false;
    tags.beginContent();
    this.#text.copy(source);
    return true;
  }

  /** Runs are copied if their tags are spelled like the last ones, since new tags take after whichever came last. */
  getDecliner(): Decliner | undefined {
    const { getSourceDocument } = this.getPipelineConfiguration();
    const take = (_bytes: Uint8Array, _start: number, _end: number, source?: SourceText): void => {
      this.#tags.beginContent();
      this.#text.copy(source as SourceText);
    };
    const [double, single] = (['"', "'"] as const).map((quote) =>
      [false, true].map(
        (spacesEmptyTags): Needs => ({ copier: { form: "any", quote, spacesEmptyTags, take } }),
      ),
    );
    return (
      getSourceDocument &&
      (() => {
        const document = getSourceDocument();
        const tags = this.#tags;
        if (document === undefined || !this.#page.isNative({ document }) || !tags.hasSourceScope)
          return undefined;
        return (tags.quote() === '"' ? double : single)[tags.spacesEmptyTags() ? 1 : 0];
      })
    );
  }

  override endDocument(): void {
    if (this.#innerDocuments > 0) {
      this.#innerDocuments--;
      return;
    }
    if (this.#tags.depth > 0) throw illFormed("the document ends inside an element");
    if (this.#frame === undefined) throw illFormed("endDocument has no startDocument to match");
    if (this.#phase !== "after-root") throw illFormed("the root element is missing");
    this.#frame.end();
    this.#frame = this.#page.document = undefined;
    this.#mayReferToEntities = false;
  }

  override close(): void {
    try {
      if (this.#tags.depth > 0) throw illFormed("the stream ends inside an element");
      if (this.#frame !== undefined) this.endDocument();
      this.#endText();
      this.#page.flush();
      this.#out.close();
    } catch (error) {
      this.abort(error);
      throw error;
    }
  }

  override abort(reason: unknown): void {
    this.#reset();
    this.#out.abort(reason);
  }

  override drain(): Promise<void> | undefined {
    this.#page.flush();
    return this.#out.drain();
  }

  #reset(): void {
    const warn = (warning: XmlError): void => this.getPipelineConfiguration().onWarning?.(warning);
    this.#page = new Page(this.#out);
    this.#tags = new TagKeeper(this.#page, (name) => this.#checkReference(name), warn);
    this.#text = new TextKeeper(this.#page);
    this.#frame = undefined;
    this.#innerDocuments = 0;
    this.#mayReferToEntities = this.#hasLooseText = false;
  }

  #checkReference(name: string): void {
    if (!this.#mayReferToEntities) throw unexpandedEntityError(name);
  }

  #endText(): void {
    this.#text.end();
    if (this.#hasLooseText) this.#page.write(this.#page.lineEnd);
    this.#hasLooseText = false;
  }

  #beginNode(source: SourceText | undefined): void {
    this.#endText();
    if (this.#tags.depth > 0) this.#tags.beginContent();
    else this.#frame?.before(source);
  }

  #endNode(source: SourceText | undefined): void {
    if (this.#tags.depth > 0) return;
    if (this.#frame) this.#frame.after(source);
    else this.#page.write(this.#page.lineEnd);
  }

  /** Writes a node that is one token. */
  #writeNode(
    markup: string,
    source: SourceText | undefined,
    isSame: boolean,
    what: string,
    spell = (): string => this.#page.withLineEnds(markup),
  ): void {
    const page = this.#page;
    const isOwn = source !== undefined && source.expansion === undefined;
    if (!isSame) checkCharacters(markup);
    this.#beginNode(source);
    if (isSame && isOwn && source.document === page.document) page.copy(source);
    else page.write(page.literal(isSame && isOwn ? page.textOf(source) : spell(), what));
    if (source) page.follow(source);
    this.#endNode(source);
  }
}
