import { ReceiverOption } from "@x/receiver-core";
import type { ByteWriter } from "@x/receiver-core/output";
import { TEXT, VERBATIM } from "./escapes.ts";

const { CHECKED, DISABLE_ESCAPING, NO_SPECIAL_CHARACTERS, USE_CDATA } = ReceiverOption;

/** Writes the pieces of one text node at a time. */
export class TextWriter {
  readonly #out: ByteWriter;
  #inCdata = false;
  /** The "]" or "]]" that the open CDATA section ends with. */
  #brackets = "";

  constructor(out: ByteWriter) {
    this.#out = out;
  }

  write(text: string, properties: number): void {
    if (properties === 0 && !this.#inCdata) this.#out.text(text, TEXT);
    else this.#writeFlagged(text, properties);
  }

  end(): void {
    this.#out.endText();
    if (this.#inCdata) this.#closeCdata();
  }

  #writeFlagged(text: string, properties: number): void {
    const isChecked = (properties & CHECKED) !== 0;
    const wantsCdata = (properties & (USE_CDATA | DISABLE_ESCAPING)) === USE_CDATA;
    if (!wantsCdata) {
      if (this.#inCdata) this.#closeCdata();
      const isVerbatim = properties & (DISABLE_ESCAPING | NO_SPECIAL_CHARACTERS);
      this.#out.text(text, isVerbatim ? VERBATIM : TEXT, isChecked);
      return;
    }
    // No section can hold a CR, which is why they are written between sections.
    text.split("\r").forEach((line, i) => {
      if (i > 0) this.write("\r", 0);
      if (line !== "") this.#writeCdata(line, isChecked);
    });
  }

  #writeCdata(text: string, isChecked: boolean): void {
    if (!this.#inCdata) this.#out.string("<![CDATA[", VERBATIM);
    this.#inCdata = true;
    const joined = this.#brackets + text;
    const split = joined.replaceAll("]]>", "]]]]><![CDATA[>");
    this.#out.text(split.slice(this.#brackets.length), VERBATIM, isChecked);
    this.#brackets = /\]{0,2}$/.exec(joined.slice(-2))?.[0] ?? "";
  }

  #closeCdata(): void {
    this.#out.string("]]>", VERBATIM);
    this.#inCdata = false;
    this.#brackets = "";
  }
}
