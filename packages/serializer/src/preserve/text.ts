import { ReceiverOption, type SourceText } from "@x/receiver-core";
import { illegalCharacterError } from "@x/receiver-core/output";
import { checkCharacters } from "../checks.ts";
import { type Page, referenceTo, withoutMarks } from "./page.ts";
import { escaped, sharedEnds, textMeaning } from "./spelling.ts";

const { CHECKED, DISABLE_ESCAPING, USE_CDATA } = ReceiverOption;
const [CLOSE_BRACKET, CR] = [0x5d, 0x0d];

/** Whether an event is the text that its source was read as. A filter that drops the properties has no opinion. */
export function isSameText(source: SourceText, text: string, properties: number | undefined): boolean {
  if (source.kind !== "text" || source.value !== text) return false;
  return (
    properties === undefined ||
    (properties & (USE_CDATA | DISABLE_ESCAPING)) === (source.section ? USE_CDATA : 0)
  );
}

/** Writes character data, and keeps pieces that were never neighbours from joining into something else. */
export class TextKeeper {
  readonly #page: Page;
  #inSection = false;
  /** The "]", "]]" or CR that the output ends with. */
  #tail = "";
  /** The first half of a pair whose second half may come with the next text. */
  #high = "";

  constructor(page: Page) {
    this.#page = page;
  }

  write(text: string, source: SourceText | undefined, properties: number | undefined): void {
    const page = this.#page;
    const hasBytes =
      source !== undefined && source.kind === "text" && source.expansion === undefined && this.#high === "";
    if (hasBytes && isSameText(source, text, properties)) {
      if (page.isNative(source)) this.copy(source);
      else this.#writeFromElsewhere(text, source);
    } else if (
      hasBytes &&
      page.isNative(source) &&
      !source.section &&
      !((properties ?? 0) & (USE_CDATA | DISABLE_ESCAPING))
    ) {
      const [start, middle, end] = sharedEnds(source.toString(), text);
      page.follow(source);
      // Big5 has a few characters only in pairs, which the cut may have parted.
      this.#put(page.encodable(start, referenceTo));
      this.#writeNew(middle, properties ?? 0);
      this.#put(page.encodable(end, referenceTo));
    } else {
      this.#writeNew(text, properties ?? 0);
    }
  }

  /** Writes text, or references to entities, as they were read. */
  copy(source: SourceText): void {
    const page = this.#page;
    const { section, bytes, end } = source;
    const isContinued = section === "middle" || section === "end";
    if ((this.#inSection || isContinued) && !page.continuesWith(source)) {
      this.#closeSection();
      if (isContinued) this.#openSection();
    }
    if (this.#tail !== "" && !page.continuesWith(source)) {
      this.#join(page.textOf(source));
      page.follow(source);
    } else {
      page.copy(source);
      this.#tail =
        bytes[end - 1] === CLOSE_BRACKET || bytes[end - 1] === CR
          ? tailOf(this.#tail + source.toString())
          : "";
    }
    this.#inSection = section === "start" || section === "middle";
  }

  /** Markup comes next. */
  end(): void {
    if (this.#high !== "") throw illegalCharacterError(this.#high.charCodeAt(0));
    this.#closeSection();
    this.#tail = "";
  }

  /** Its spelling is kept if it needs no DTD. */
  #writeFromElsewhere(text: string, source: SourceText): void {
    const written = this.#page.textOf(source);
    if (source.section === undefined && textMeaning(written) === text) {
      this.#put(this.#page.encodable(written, referenceTo));
    } else {
      // One that has been read on its own is not joined to the section before it.
      if (source.section === "whole") this.#closeSection();
      this.#writeNew(text, CHECKED | (source.section ? USE_CDATA : 0));
    }
    this.#page.follow(source);
  }

  #writeNew(piece: string, properties: number): void {
    const page = this.#page;
    const joined = this.#high + piece;
    this.#high = /[\ud800-\udbff]$/.test(joined.slice(-1)) ? joined.slice(-1) : "";
    const text = joined.slice(0, joined.length - this.#high.length);
    if (!(properties & CHECKED)) checkCharacters(text);
    if (properties & DISABLE_ESCAPING) {
      this.#closeSection();
      this.#write(page.withLineEnds(page.literal(text, "text that is not to be escaped")));
    } else if (properties & USE_CDATA) {
      this.#writeSections(text);
    } else {
      this.#put(page.withLineEnds(page.encodable(escaped(text, /[&<>\r]/g), referenceTo)));
    }
  }

  /** No section can hold a CR or a reference, so those go between sections. */
  #writeSections(text: string): void {
    const apart = (character: string): string => `\0${referenceTo(character)}\0`;
    for (const [i, part] of this.#page.encodable(text.replaceAll("\r", apart), apart).split("\0").entries()) {
      if (i % 2 === 1) this.#put(part);
      if (i % 2 === 1 || part === "") continue;
      this.#openSection();
      this.#join(this.#page.withLineEnds(part.replaceAll("]]>", "]]]]><![CDATA[>")));
    }
  }

  #openSection(): void {
    if (this.#inSection) return;
    this.#write("<![CDATA[");
    this.#inSection = true;
  }

  #closeSection(): void {
    if (!this.#inSection) return;
    this.#inSection = false;
    this.#write("]]>");
  }

  /** Writes character data that is escaped already, outside any section. */
  #put(written: string): void {
    if (written === "") return;
    this.#closeSection();
    this.#join(written);
  }

  #join(written: string): void {
    const closes = (this.#tail + withoutMarks(written.slice(0, 64)).slice(0, 2)).includes("]]>");
    if (closes) this.#write(written.replace(">", this.#inSection ? "]]><![CDATA[>" : "&gt;"));
    // The CR and a first LF are one line end, so the second is the one that was meant.
    else this.#write(this.#tail === "\r" && written[0] === "\n" ? `\n${written}` : written);
  }

  #write(written: string): void {
    this.#page.write(written);
    this.#tail = tailOf(this.#tail + written.slice(-2));
  }
}

function tailOf(written: string): string {
  return /\]{1,2}$|\r$/.exec(written.slice(-2))?.[0] ?? "";
}
