import { ReceiverOption } from "@x/receiver-core";
import { readDoctype } from "../dtd/doctype.ts";
import { Dtd } from "../dtd/dtd.ts";
import { BANG, describeCharacter, isSpace, LESS_THAN, NAME_BYTE, QUESTION, SLASH } from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { decodeRange, endOfWholeCharacters, unexpected } from "../input/utf8.ts";
import { ContentReader } from "./content.ts";
import type { Context } from "./context.ts";
import { parseDeclaration } from "./declaration.ts";
import { readComment, readInstruction } from "./markup.ts";

/** `start` is before the declaration, and `prolog` is before the DOCTYPE. */
type Phase = "start" | "prolog" | "after-doctype" | "root" | "epilog";

const MANY = "to read documents one after another, set `multipleDocuments`";

/** Reads [1] document: all that stands outside the root element. */
export class DocumentReader {
  readonly #context: Context;
  readonly #input: Input;
  readonly #content: ContentReader;
  readonly #checkEncoding: (label: string) => void;
  #phase: Phase = "start";

  constructor(context: Context, checkEncoding: (label: string) => void) {
    this.#context = context;
    this.#input = context.buffer.input;
    this.#content = new ContentReader(context);
    this.#checkEncoding = checkEncoding;
  }

  /** Reads as far as the buffered input goes. Returns `false` if it paused before that. */
  scan(): boolean {
    const input = this.#input;
    for (;;) {
      if (this.#phase === "root") {
        const outcome = this.#content.scan();
        if (outcome === "paused") return false;
        if (outcome === "needs-input") break;
        this.#phase = "epilog";
      }
      while (isSpace(input.bytes[input.pos])) input.pos++;
      const next = input.pos === input.end ? this.#reachEnd() : this.#readMisc(input.pos);
      if (next === INCOMPLETE) break;
      input.pos = next;
    }
    this.#content.tags.open.settle(input.lines);
    return true;
  }

  #reachEnd(): number {
    const input = this.#input;
    if (!input.isFinal) return INCOMPLETE;
    if (this.#phase === "start")
      input.fail(input.end, "XML_EMPTY", "the input is empty; XML needs a root element");
    if (this.#phase !== "epilog") {
      input.fail(input.end, "XML_TRUNCATED", "the input ends before the root element; is it cut short?");
    }
    this.#context.receiver.endDocument();
    return INCOMPLETE;
  }

  /** [23] XMLDecl, [27] Misc, [28] doctypedecl, or the first sight of the root. */
  #readMisc(pos: number): number {
    const input = this.#input;
    const { receiver } = this.#context;
    if (input.bytes[pos] !== LESS_THAN) return this.#refuseText(pos);
    const second = input.bytes[pos + 1];
    if (second === QUESTION) {
      const isXml = input.lookingAt(pos, "<?xml");
      if (isXml === undefined || (isXml && pos + 5 === input.end))
        return input.needMore("a processing instruction");
      if (isXml && NAME_BYTE[input.bytes[pos + 5]] !== 1 && this.#isBetweenDocuments()) {
        return this.#readDeclaration(pos);
      }
      this.#beginDocument();
      return readInstruction(receiver, input, pos);
    }
    if (second === BANG) return this.#readCommentOrDoctype(pos);
    if (second === SLASH) input.fail(pos, "XML_MISMATCHED_TAG", "this end tag has no start tag; remove it");
    if (NAME_BYTE[second] !== 1) return unexpected(input, pos + 1, "a start tag", "a name");
    if (this.#phase === "epilog")
      this.#nextDocument(pos, `a second root element; wrap both in one, or, ${MANY}`);
    this.#beginDocument();
    this.#phase = "root";
    return pos;
  }

  #readCommentOrDoctype(pos: number): number {
    const input = this.#input;
    const isComment = input.lookingAt(pos, "<!--");
    const isDoctype = input.lookingAt(pos, "<!DOCTYPE");
    if (isComment === undefined || isDoctype === undefined) return input.needMore("markup");
    if (!isComment && !isDoctype) return unexpected(input, pos + 2, 'markup after "<!"', '"--" or "DOCTYPE"');
    if (isDoctype && this.#phase === "epilog")
      this.#nextDocument(pos, `a DOCTYPE after the root element; ${MANY}`);
    this.#beginDocument();
    if (isComment) return readComment(this.#context.receiver, input, pos);
    if (this.#phase === "after-doctype")
      input.fail(pos, "XML_BAD_DTD", "a document has one DOCTYPE; remove this one");
    const end = readDoctype(this.#context, input, pos);
    if (end === INCOMPLETE) return end;
    this.#phase = "after-doctype";
    // Entries know their element's attribute list, so those of an earlier document are stale.
    this.#content.tags.names.clear();
    return end;
  }

  #readDeclaration(pos: number): number {
    const input = this.#input;
    const context = this.#context;
    const from = pos + "<?xml".length;
    const to = input.text.indexOf("?>", from);
    if (to < 0) return input.needMore("the XML declaration", from, 1);
    input.checkSize("the XML declaration", from, to);
    if (this.#phase === "epilog") {
      this.#nextDocument(pos, `an XML declaration after the root element; ${MANY}`);
    } else if (context.buffer.absolute(pos) > 0 && !context.options.allowLeadingWhitespace) {
      const message =
        "white space comes before the XML declaration; remove it, or set `allowLeadingWhitespace`";
      input.fail(pos, "XML_LEADING_WHITESPACE", message);
    }
    const { version, encoding, isStandalone } = parseDeclaration(decodeRange(input, from, to));
    if (encoding !== undefined) this.#checkEncoding(encoding);
    if (version !== "1.0") {
      context.warn(
        "XML_VERSION",
        "the declared version is not 1.0, but is read by its rules",
        input.locate(pos),
      );
    }
    context.dtd.isStandalone = isStandalone;
    this.#beginDocument(to + "?>".length);
    return to + "?>".length;
  }

  #isBetweenDocuments(): boolean {
    return this.#phase === "start" || this.#phase === "epilog";
  }

  #beginDocument(declarationEnd = -1): void {
    if (this.#phase !== "start") return;
    this.#input.tokenEnd = declarationEnd;
    this.#phase = "prolog";
    const { receiver, dtd } = this.#context;
    receiver.startDocument(dtd.isStandalone ? ReceiverOption.STANDALONE : ReceiverOption.NONE);
  }

  #nextDocument(pos: number, refusal: string): void {
    const context = this.#context;
    if (!context.options.multipleDocuments) this.#input.fail(pos, "XML_SECOND_ROOT", `found ${refusal}`);
    context.receiver.endDocument();
    if (context.dtd.attributeLists.size > 0) this.#content.tags.names.clear();
    context.dtd = new Dtd();
    this.#phase = "start";
  }

  #refuseText(pos: number): number {
    const input = this.#input;
    if (pos >= endOfWholeCharacters(input)) return INCOMPLETE;
    const found = decodeRange(input, pos, pos + 1);
    // Files that are joined bring their byte-order marks along.
    if (found === "\uFEFF" && this.#phase === "epilog" && this.#context.options.multipleDocuments)
      return input.stop;
    const what = describeCharacter(found.codePointAt(0) as number);
    if (this.#phase === "start") {
      const problem = "{[".includes(found) ? "this looks like JSON" : `the input starts with ${what}`;
      input.fail(pos, "XML_NOT_XML", `${problem}, but XML starts with "<"`);
    }
    const side = this.#phase === "epilog" ? "after" : "before";
    return input.fail(
      pos,
      "XML_TEXT_OUTSIDE_ROOT",
      `found ${what} ${side} the root element; text must be inside it`,
    );
  }
}
