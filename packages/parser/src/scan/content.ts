import { type Decliner, type Receiver, ReceiverOption } from "@x/receiver-core";
import type { Entity } from "../dtd/dtd.ts";
import type { ExternalText } from "../external/external-text.ts";
import { PENDING } from "../external/externals.ts";
import {
  AMPERSAND,
  BANG,
  CHARACTER_DATA,
  CLOSE_BRACKET,
  HASH,
  LESS_THAN,
  QUESTION,
  SEMICOLON,
  SLASH,
  STOP,
  shorten,
  skipPlain,
} from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import { decodeRange, decodeRun, endOfWholeCharacters, unexpected } from "../input/utf8.ts";
import { awaitsPartner, mendReference } from "../repair/references.ts";
import type { Repairs } from "../repair/repairs.ts";
import { Skipper } from "../skip/skipper.ts";
import { SourceRun } from "../source/source-run.ts";
import type { Context } from "./context.ts";
import { Expansions } from "./expansions.ts";
import { readComment, readInstruction } from "./markup.ts";
import { bareAmpersand, resolveReference, undeclaredEntity, warnUnexpanded } from "./references.ts";
import { TagReader } from "./tags.ts";
import { TextRun } from "./text-run.ts";

/** Why a scan of content came back. */
export type Outcome = "needs-input" | "paused" | "root-closed";

/** A scan pauses once expansion has added this much, so that back-pressure holds for entities too. */
const PAUSE_AFTER = 256 * 1024;

/** Reads the root element: [43] content, and the entities that it refers to. */
export class ContentReader {
  readonly tags: TagReader;
  readonly #context: Context;
  readonly #receiver: Receiver;
  readonly #text: TextRun;
  readonly #expansions: Expansions;
  #input: Input;
  #skipper: Skipper | undefined;
  #inCdata = false;
  #pauseAt = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#receiver = context.receiver;
    this.#input = context.buffer.input;
    this.#text = context.annotator ? new SourceRun(context.annotator) : new TextRun(context.receiver);
    this.tags = new TagReader(context);
    this.#expansions = new Expansions(context, this.tags);
  }

  /** From now on, what the receiver declines is only checked. */
  heed(decliner: Decliner): void {
    this.#skipper = new Skipper(this.#context, this.tags, decliner);
  }

  /** Reads from the root's start tag, or from wherever the last scan stopped. */
  scan(): Outcome {
    this.#pauseAt = this.#context.expanded + PAUSE_AFTER;
    this.#skipper?.beginScan();
    for (;;) {
      const input = this.#input;
      if (!this.#resume(input) || !this.#readTokens(input)) return "needs-input";
      if (this.tags.open.depth === 0) return "root-closed";
      if (this.#context.expanded > this.#pauseAt) return "paused";
      if (input !== this.#input) continue;
      if (input.pos < input.end) return "paused";
      if (input.entity !== undefined) this.#leaveEntity(input);
      else if (!input.isFinal || input.repairs) return "needs-input";
      else
        input.fail(
          input.end,
          "XML_TRUNCATED",
          `the input ends inside ${this.tags.open.describe(input.lines)}; is it cut short?`,
        );
    }
  }

  /** Ends a root that the input was cut short in. An unfinished token has not been sent, and stays so. */
  closeAll(repairs: Repairs): void {
    const { tags } = this;
    const input = this.#input;
    const names = tags.open.names.slice(0, tags.open.depth).map(({ qualified }) => shorten(qualified));
    const listed =
      names.length > 12 ? [...names.slice(0, 6), `${names.length - 12} more`, ...names.slice(-6)] : names;
    const lost = tags.unfinished?.location ?? (input.pos < input.end ? input.locate(input.pos) : undefined);
    const dropped = lost ? `what it has from line ${lost.line}, column ${lost.column} is dropped, and ` : "";
    repairs.note(
      "TRUNCATION",
      input,
      input.end,
      () => `the input is cut short, so ${dropped}these are closed: ${listed.join(", ")}`,
    );
    repairs.isTokenChanged ||= this.#inCdata;
    this.#text.flush();
    repairs.isClosing = true;
    while (tags.open.depth > 0) tags.endInnermost();
  }

  /** Finishes a CDATA section or start tag that the input ended in, or reads the root's start tag. */
  #resume(input: Input): boolean {
    const { tags } = this;
    const { unfinished } = tags;
    let { pos } = input;
    tags.unfinished = undefined;
    if (unfinished !== undefined)
      pos = tags.readAttributes(input, pos, unfinished.element, unfinished.location);
    else if (this.#inCdata) pos = this.#readCdata(input, pos);
    else if (tags.open.depth === 0) pos = tags.readStartTag(input, pos);
    if (pos !== INCOMPLETE) input.pos = pos;
    return pos !== INCOMPLETE;
  }

  /** The hot loop. It runs until the input or the root ends, an entity begins or it is time to pause. */
  #readTokens(input: Input): boolean {
    const { bytes } = input;
    // An external entity comes whole, however large it is.
    const isExternal = input.entity !== undefined && input.origin < 0;
    const end = isExternal ? Math.min(input.end, input.pos + PAUSE_AFTER) : input.end;
    const { tags } = this;
    const text = this.#text;
    const skipper = input.entity === undefined ? this.#skipper : undefined;
    let { pos } = input;
    while (pos < end && tags.open.depth > 0) {
      input.pos = pos;
      if (skipper?.isDue(pos)) {
        if (bytes[pos] === LESS_THAN) text.flush();
        if (text.location === undefined) input.pos = pos = skipper.skip(input, pos);
        if (pos === end) break;
      }
      const byte = bytes[pos];
      if (byte === LESS_THAN) {
        if (text.location !== undefined) text.flush();
        const second = bytes[pos + 1];
        if (second === SLASH) {
          pos = tags.readEndTag(input, pos);
        } else if (second === BANG || second === QUESTION) {
          pos = this.#readMarkup(input, pos);
        } else {
          pos = tags.readStartTag(input, pos);
        }
      } else if (byte === AMPERSAND) {
        pos = this.#readReference(input, pos);
        if (input !== this.#input) return true;
      } else {
        pos = this.#readCharacterData(input, pos);
      }
      if (pos === INCOMPLETE) return false;
      if (this.#context.expanded > this.#pauseAt) break;
    }
    input.pos = pos;
    return true;
  }

  /** [14] CharData. Shaped for V8: it inlines only so much, so all but plain text before a tag is read elsewhere. */
  #readCharacterData(input: Input, start: number): number {
    const end = skipPlain(input.view, start, CHARACTER_DATA);
    if (input.bytes[end] !== LESS_THAN || !this.#text.isIdleFor(end - start))
      return this.#readOtherText(input, start, end);
    this.#receiver.characters(input.text.slice(start, end), input.locate(start), 0);
    return end;
  }

  #readOtherText(input: Input, start: number, plainEnd: number): number {
    const { bytes } = input;
    let end = plainEnd;
    let text: string;
    if (CHARACTER_DATA[bytes[end]] === STOP || end === input.end) {
      if (end === start) return this.#readBrackets(input, start);
      text = input.text.slice(start, end);
    } else {
      text = decodeRun(input, start, endOfWholeCharacters(input), CHARACTER_DATA);
      end = input.stop;
      if (end === start) return INCOMPLETE;
    }
    if (bytes[end] === LESS_THAN && this.#text.isIdleFor(end - start)) {
      this.#receiver.characters(text, input.locate(start), 0);
    } else {
      this.#text.add(text, input, start);
    }
    return end;
  }

  /** A run of "]". Only its last two can be the start of a "]]>". */
  #readBrackets(input: Input, start: number): number {
    let end = start + 1;
    while (input.bytes[end] === CLOSE_BRACKET) end++;
    const lastPair = Math.max(start, end - 2);
    const closesCdata = input.lookingAt(lastPair, "]]>");
    if (closesCdata) input.fail(lastPair, "XML_SYNTAX", 'text cannot hold "]]>"; write it as ]]&gt;');
    if (closesCdata === undefined && !input.isFinal) end = lastPair;
    this.#text.add(input.text.slice(start, end), input, start);
    return end > start ? end : INCOMPLETE;
  }

  #readMarkup(input: Input, pos: number): number {
    if (input.bytes[pos + 1] === QUESTION) return readInstruction(this.#receiver, input, pos);
    const isComment = input.lookingAt(pos, "<!--");
    if (isComment) return readComment(this.#receiver, input, pos);
    const isCdata = input.lookingAt(pos, "<![CDATA[");
    if (isComment === undefined || isCdata === undefined) return input.needMore("markup");
    if (!isCdata) return unexpected(input, pos + 2, 'markup after "<!"', '"--" or "[CDATA["');
    this.#inCdata = true;
    this.#text.location = input.locate(pos);
    this.#text.properties = ReceiverOption.USE_CDATA;
    return this.#readCdata(input, pos + "<![CDATA[".length);
  }

  /** [20] CData and [21] CDEnd. It streams, like text. */
  #readCdata(input: Input, start: number): number {
    const close = input.text.indexOf("]]>", start);
    let end = close < 0 ? Math.max(start, endOfWholeCharacters(input)) : close;
    if (close < 0) while (end > start && end > input.end - 2 && input.bytes[end - 1] === CLOSE_BRACKET) end--;
    this.#text.add(decodeRange(input, start, end), input, start);
    input.pos = end;
    if (close < 0) return input.needMore("a CDATA section");
    this.#text.endSection();
    this.#inCdata = false;
    return close + "]]>".length;
  }

  /** [67] Reference */
  #readReference(input: Input, start: number): number {
    const context = this.#context;
    const end = input.skipName(input.bytes[start + 1] === HASH ? start + 2 : start + 1);
    if (end === input.end && input.entity === undefined) return input.needMore("a reference");
    const isWhole = input.bytes[end] === SEMICOLON && end > start + 1;
    const mendedEnd = context.repairs && this.#mendReference(input, start, isWhole ? end : undefined);
    if (mendedEnd !== undefined) return mendedEnd;
    if (!isWhole) throw bareAmpersand();
    const name = decodeRange(input, start + 1, end);
    const target = resolveReference(context, name);
    if (typeof target === "string") {
      this.#text.add(target, input, start);
    } else if (target?.text !== undefined) {
      this.#input = this.#expansions.enterInternal(input, target, target.text, end + 1);
    } else {
      return this.#readUnknown(input, name, target, end + 1);
    }
    return end + 1;
  }

  /** A reference, from the input's position to `end`, to an entity that is external or not declared. */
  #readUnknown(input: Input, name: string, entity: Entity | undefined, end: number): number {
    const context = this.#context;
    const start = input.pos;
    if (entity === undefined && context.dtd.declaresEveryEntity) throw undeclaredEntity(name);
    const text = entity?.request && context.externals?.get(entity.request);
    if (text === PENDING) {
      // The scan pauses at once, and the next one reads the reference again.
      this.#pauseAt = -1;
      return start;
    }
    if (entity !== undefined && text !== undefined) {
      this.#enterExternal(input, entity, text, end);
      return end;
    }
    this.#text.flush();
    const location = input.locate(start);
    warnUnexpanded(context, `&${name}`, location, entity === undefined && context.dtd.isReadFromOutside);
    input.tokenEnd = end;
    this.#receiver.entityReference(name, location);
    return end;
  }

  /** Where the input goes on, unless the reference needs no repair. */
  #mendReference(input: Input, start: number, semicolon: number | undefined): number | undefined {
    const repairs = this.#context.repairs as Repairs;
    const body =
      semicolon === undefined ? undefined : repairs.quietly(() => decodeRange(input, start + 1, semicolon));
    const after = (semicolon ?? start) + 1;
    if (!input.isFinal && awaitsPartner(body, input.text, after)) return input.needMore("a reference", after);
    const mended = mendReference(this.#context, body, input.text, after);
    if (mended === undefined) return undefined;
    this.#text.add(mended.text, input, start);
    repairs.change(mended.kind, input, start, () => mended.message);
    return mended.further === undefined ? start + 1 : after + mended.further;
  }

  #enterExternal(outer: Input, entity: Entity, text: ExternalText, resume: number): void {
    // Text is cut where a file starts and ends, so that each piece has its place in the right one.
    this.#text.flush();
    this.#input = this.#expansions.enterExternal(outer, entity, text, resume);
    // A first reading is no expansion, but brings a pause nearer all the same.
    this.#pauseAt -= text.size;
  }

  #leaveEntity(input: Input): void {
    if (input === this.#context.file) this.#text.flush();
    this.#input = this.#expansions.leave(input);
  }
}
