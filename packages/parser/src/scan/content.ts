import { type Receiver, ReceiverOption } from "@x/receiver-core";
import type { Entity } from "../dtd/dtd.ts";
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
import { INCOMPLETE, Input } from "../input/input.ts";
import { NO_LINES } from "../input/lines.ts";
import { decodeRange, decodeRun, endOfWholeCharacters, unexpected } from "../input/utf8.ts";
import { awaitsPartner, mendReference } from "../repair/references.ts";
import type { Repairs } from "../repair/repairs.ts";
import { SourceRun } from "../source/source-run.ts";
import type { Context } from "./context.ts";
import { readComment, readInstruction } from "./markup.ts";
import {
  bareAmpersand,
  openEntity,
  resolveReference,
  undeclaredEntity,
  warnUnexpanded,
} from "./references.ts";
import { TagReader } from "./tags.ts";
import { TextRun } from "./text-run.ts";

/** Why a scan of content came back. */
export type Outcome = "needs-input" | "paused" | "root-closed";

/** A scan pauses once expansion has added this much, so that back-pressure holds for entities too. */
const PAUSE_AFTER = 256 * 1024;

interface Expansion {
  readonly entity: Entity;
  readonly outer: Input;
  /** Where `outer` goes on, and its floor of open elements. */
  readonly resume: number;
  readonly floor: number;
}

/** Reads the root element: [43] content, and the entities that it refers to. */
export class ContentReader {
  readonly tags: TagReader;
  readonly #context: Context;
  readonly #receiver: Receiver;
  readonly #text: TextRun;
  readonly #expansions: Expansion[] = [];
  #input: Input;
  #inCdata = false;
  #pauseAt = 0;

  constructor(context: Context) {
    this.#context = context;
    this.#receiver = context.receiver;
    this.#input = context.buffer.input;
    this.#text = context.annotator ? new SourceRun(context.annotator) : new TextRun(context.receiver);
    this.tags = new TagReader(context);
  }

  /** Reads from the root's start tag, or from wherever the last scan stopped. */
  scan(): Outcome {
    this.#pauseAt = this.#context.expanded + PAUSE_AFTER;
    for (;;) {
      const input = this.#input;
      if (!this.#resume(input) || !this.#readTokens(input)) return "needs-input";
      if (this.tags.open.depth === 0) return "root-closed";
      if (this.#context.expanded > this.#pauseAt) return "paused";
      if (input !== this.#input) continue;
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
    const { bytes, end } = input;
    const { tags } = this;
    const text = this.#text;
    let { pos } = input;
    while (pos < end && tags.open.depth > 0) {
      input.pos = pos;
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

  /** [14] CharData */
  #readCharacterData(input: Input, start: number): number {
    const { bytes } = input;
    let end = skipPlain(input.view, start, CHARACTER_DATA);
    let text: string;
    if (CHARACTER_DATA[bytes[end]] === STOP || end === input.end) {
      if (end === start) return this.#readBrackets(input, start);
      text = input.text.slice(start, end);
    } else {
      text = decodeRun(input, start, endOfWholeCharacters(input), CHARACTER_DATA);
      end = input.stop;
      if (end === start) return INCOMPLETE;
    }
    if (bytes[end] === LESS_THAN && this.#text.isIdleFor(text)) {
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
      this.#enterEntity(input, target, target.text, end + 1);
    } else {
      if (target === undefined && context.dtd.declaresEveryEntity) throw undeclaredEntity(name);
      this.#text.flush();
      warnUnexpanded(context, `&${name}`, input.locate(start));
      input.tokenEnd = end + 1;
      this.#receiver.entityReference(name, input.locate(start));
    }
    return end + 1;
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

  #enterEntity(outer: Input, entity: Entity, replacement: string, resume: number): void {
    const { tags } = this;
    openEntity(this.#context, entity, this.#context.entityDepth);
    entity.input ??= Input.ofEntity(entity.name, replacement, this.#context.limits);
    const { input } = entity;
    input.pos = 0;
    input.repairs = outer.repairs;
    input.lines = outer.lines;
    input.origin = this.#context.buffer.input.pos;
    this.#context.entityDepth = this.#expansions.push({ entity, outer, resume, floor: tags.floor });
    tags.floor = tags.open.depth;
    this.#input = input;
  }

  /** §4.3.2: an entity closes the elements that it opens, and no others. */
  #leaveEntity(input: Input): void {
    const { tags } = this;
    if (tags.open.depth > tags.floor)
      input.fail(0, "XML_UNBALANCED_ENTITY", `${tags.open.describe(input.lines)} is not closed`);
    const { entity, outer, resume, floor } = this.#expansions.pop() as Expansion;
    entity.isOpen = false;
    input.lines = NO_LINES;
    outer.pos = resume;
    tags.floor = floor;
    this.#context.entityDepth--;
    this.#input = outer;
  }
}
