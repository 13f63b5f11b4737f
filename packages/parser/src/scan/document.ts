import { ReceiverOption, type XmlError } from "@x/receiver-core";
import { readDoctype } from "../dtd/doctype.ts";
import { Dtd } from "../dtd/dtd.ts";
import { BANG, describeCharacter, isSpace, LESS_THAN, NAME_BYTE, QUESTION, SLASH } from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { characterAt, decodeRange, endOfWholeCharacters, unexpected } from "../input/utf8.ts";
import { repairFor } from "../repair/prospects.ts";
import { advice, unadvised } from "../repair/repairs.ts";
import { ContentReader } from "./content.ts";
import type { Context } from "./context.ts";
import { parseDeclaration } from "./declaration.ts";
import { readComment, readInstruction } from "./markup.ts";

/** `start` is before the declaration, and `prolog` is before the DOCTYPE. */
export type Phase = "start" | "prolog" | "after-doctype" | "root" | "epilog" | "done";

const MANY = "to read documents one after another, set `multipleDocuments`";

/** Reads [1] document: all that stands outside the root element. */
export class DocumentReader {
  protected readonly context: Context;
  protected readonly input: Input;
  readonly content: ContentReader;
  readonly #checkEncoding: (label: string) => string | undefined;
  protected phase: Phase = "start";
  #isFirst = true;
  #tokenStart = 0;
  /** The reading of a DOCTYPE, while it waits for the resolver. */
  #doctype: Generator<void, number> | undefined;

  constructor(context: Context, checkEncoding: (label: string) => string | undefined) {
    this.context = context;
    this.input = context.buffer.input;
    this.content = new ContentReader(context);
    this.#checkEncoding = checkEncoding;
  }

  /** Adds to a refusal that `repair` would read the input, where only the document as a whole can tell. */
  advise(error: XmlError): void {
    if (this.context.repairs) return;
    const { open } = this.content.tags;
    const does = repairFor(
      error,
      this.input,
      this.phase,
      open.depth > 0 ? open.names[0].qualified : undefined,
      this.#tokenStart,
    );
    if (does !== undefined) unadvised(error).message += advice(does);
  }

  /** Reads as far as the buffered input goes. Returns `false` if it paused before that. */
  scan(): boolean {
    const input = this.input;
    for (;;) {
      if (this.phase === "root") {
        const outcome = this.content.scan();
        if (outcome === "paused") return false;
        if (outcome === "needs-input") break;
        this.phase = "epilog";
      }
      while (isSpace(input.bytes[input.pos])) input.pos++;
      this.#tokenStart = input.pos;
      let next: number;
      if (this.#doctype !== undefined) next = this.#advanceDoctype(this.#doctype);
      else next = input.pos === input.end ? this.#reachEnd() : this.readMisc(input.pos);
      if (this.#doctype !== undefined) return false;
      if (next === INCOMPLETE) break;
      input.pos = next;
    }
    this.content.tags.open.settle(input.lines);
    return true;
  }

  #reachEnd(): number {
    const input = this.input;
    if (!input.isFinal) return INCOMPLETE;
    if (this.phase !== "epilog") this.failWithoutRoot();
    this.phase = "done";
    this.context.receiver.endDocument();
    return INCOMPLETE;
  }

  /** [23] XMLDecl, [27] Misc, [28] doctypedecl, or the first sight of the root. */
  protected readMisc(pos: number): number {
    const input = this.input;
    const { receiver } = this.context;
    if (input.bytes[pos] !== LESS_THAN) return this.#refuseText(pos);
    const second = input.bytes[pos + 1];
    if (second === QUESTION) {
      const isXml = input.lookingAt(pos, "<?xml");
      if (isXml === undefined || (isXml && pos + 5 === input.end))
        return input.needMore("a processing instruction");
      if (isXml && NAME_BYTE[input.bytes[pos + 5]] !== 1 && this.#isBetweenDocuments()) {
        return this.readDeclaration(pos);
      }
      this.#beginDocument();
      return readInstruction(receiver, input, pos);
    }
    if (second === BANG) return this.#readCommentOrDoctype(pos);
    if (second === SLASH) input.fail(pos, "XML_MISMATCHED_TAG", "this end tag has no start tag; remove it");
    if (NAME_BYTE[second] !== 1) return unexpected(input, pos + 1, "a start tag", "a name");
    if (this.phase === "epilog")
      this.#nextDocument(pos, `a second root element; wrap both in one, or, ${MANY}`);
    this.#beginDocument();
    this.phase = "root";
    return pos;
  }

  #readCommentOrDoctype(pos: number): number {
    const input = this.input;
    const isComment = input.lookingAt(pos, "<!--");
    const isDoctype = input.lookingAt(pos, "<!DOCTYPE");
    if (isComment === undefined || isDoctype === undefined) return input.needMore("markup");
    if (!isComment && !isDoctype) return unexpected(input, pos + 2, 'markup after "<!"', '"--" or "DOCTYPE"');
    if (isDoctype && this.phase === "epilog")
      this.#nextDocument(pos, `a DOCTYPE after the root element; ${MANY}`);
    this.#beginDocument();
    if (isComment) return readComment(this.context.receiver, input, pos);
    if (this.phase === "after-doctype")
      input.fail(pos, "XML_BAD_DTD", "a document has one DOCTYPE; remove this one");
    return this.#advanceDoctype(readDoctype(this.context, input, pos));
  }

  #advanceDoctype(reading: Generator<void, number>): number {
    const { done, value: end } = reading.next();
    this.#doctype = done ? undefined : reading;
    if (!done || end === INCOMPLETE) return INCOMPLETE;
    this.phase = "after-doctype";
    // Entries know their element's attribute list, so those of an earlier document are stale.
    this.content.tags.names.clear();
    return end;
  }

  /** @param isInTurn Whether all that comes before it has been read. */
  protected readDeclaration(pos: number, isInTurn = true): number {
    const input = this.input;
    const context = this.context;
    const from = pos + "<?xml".length;
    const to = input.text.indexOf("?>", from);
    if (to < 0) return input.needMore("the XML declaration", from, 1);
    input.checkSize("the XML declaration", from, to);
    if (this.phase === "epilog") {
      this.#nextDocument(pos, `an XML declaration after the root element; ${MANY}`);
    } else if (context.buffer.absolute(pos) > 0 && !(context.options.allowLeadingWhitespace && isInTurn)) {
      this.meetLeadingSpace(pos);
    }
    const text = decodeRange(input, from, to);
    const { version, encoding, isStandalone } = parseDeclaration(text);
    const actual = encoding === undefined ? undefined : this.#checkEncoding(encoding);
    if (actual !== undefined || (context.repairs && context.buffer.absolute(pos) > 0 && this.#isFirst)) {
      const corrected =
        actual === undefined ? text : text.replace(/(encoding\s*=\s*["'])[^"']*/, `$1${actual}`);
      context.annotator?.replaceDeclaration(`<?xml${corrected}?>`, isInTurn ? to + "?>".length : undefined);
    }
    if (version !== "1.0") {
      context.warn(
        "XML_VERSION",
        `the declared version is not 1.0, but is read by its rules${version === "1.1" ? ", apart from references to control characters" : ""}`,
        input.locate(pos),
      );
    }
    context.dtd.isStandalone = isStandalone;
    context.dtd.allowsControls = version === "1.1";
    this.#beginDocument(to + "?>".length);
    return to + "?>".length;
  }

  protected meetLeadingSpace(pos: number): void {
    const message =
      "white space comes before the XML declaration; remove it, or set `allowLeadingWhitespace`";
    this.input.fail(pos, "XML_LEADING_WHITESPACE", message);
  }

  protected failWithoutRoot(): never {
    const { input, context } = this;
    if (this.phase === "start" && input.pos === input.end) {
      if (context.repairs && context.buffer.absolute(input.end) > 0)
        input.fail(input.end, "XML_NOT_XML", "the input has no root element");
      input.fail(input.end, "XML_EMPTY", "the input is empty; XML needs a root element");
    }
    return input.fail(input.end, "XML_TRUNCATED", "the input ends before the root element; is it cut short?");
  }

  #isBetweenDocuments(): boolean {
    return this.phase === "start" || this.phase === "epilog";
  }

  #beginDocument(declarationEnd = -1): void {
    if (this.phase !== "start") return;
    this.input.tokenEnd = declarationEnd;
    this.phase = "prolog";
    const { receiver, dtd } = this.context;
    receiver.startDocument(
      (dtd.isStandalone ? ReceiverOption.STANDALONE : 0) | (dtd.allowsControls ? ReceiverOption.XML_1_1 : 0),
    );
  }

  #nextDocument(pos: number, refusal: string): void {
    const context = this.context;
    if (!context.options.multipleDocuments) this.input.fail(pos, "XML_SECOND_ROOT", `found ${refusal}`);
    context.receiver.endDocument();
    if (context.dtd.attributeLists.size > 0) this.content.tags.names.clear();
    context.dtd = new Dtd();
    this.#isFirst = false;
    this.phase = "start";
  }

  #refuseText(pos: number): number {
    const input = this.input;
    if (pos >= endOfWholeCharacters(input)) return INCOMPLETE;
    const found = String.fromCodePoint(characterAt(input, pos));
    // Files that are joined bring their byte-order marks along.
    if (found === "\uFEFF" && this.phase === "epilog" && this.context.options.multipleDocuments)
      return input.stop;
    const what = describeCharacter(found.codePointAt(0) as number);
    if (this.phase === "start") {
      const problem = "{[".includes(found) ? "this looks like JSON" : `the input starts with ${what}`;
      input.fail(pos, "XML_NOT_XML", `${problem}, but XML starts with "<"`);
    }
    const side = this.phase === "epilog" ? "after" : "before";
    return input.fail(
      pos,
      "XML_TEXT_OUTSIDE_ROOT",
      `found ${what} ${side} the root element; text must be inside it`,
    );
  }
}
