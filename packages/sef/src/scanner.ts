import { type Location, XmlError } from "@x/receiver-core";

/** Reads the tokens of JSON that an export file uses. `JSON.parse` would not say where anything is. */
export class Scanner {
  readonly text: string;
  index: number;
  readonly #systemId: string | undefined;
  #known = { index: 0, line: 1, column: 1 };

  constructor(text: string, systemId: string | undefined) {
    this.text = text;
    this.index = text.startsWith("\uFEFF") ? 1 : 0;
    this.#systemId = systemId;
  }

  /** Steps over white space, and says where the next token starts. */
  peek(): number {
    while (this.index < this.text.length && " \t\n\r".includes(this.text[this.index])) this.index++;
    return this.index;
  }

  take(punctuation: string): boolean {
    if (this.text[this.peek()] !== punctuation) return false;
    this.index++;
    return true;
  }

  expect(punctuation: string, expected = `"${punctuation}"`): void {
    if (!this.take(punctuation)) this.unexpected(expected);
  }

  string(expected: string): string {
    const start = this.peek();
    this.expect('"', expected);
    while (this.index < this.text.length && this.text[this.index] !== '"') {
      this.index += this.text[this.index] === "\\" ? 2 : 1;
    }
    if (this.index++ >= this.text.length) this.unexpected("a closing quote");
    try {
      return JSON.parse(this.text.slice(start, this.index));
    } catch {
      return this.fail(start, "this string has a bad escape, or a raw control character");
    }
  }

  unexpected(expected: string): never {
    if (this.index < this.text.length) this.fail(this.index, `expected ${expected}`);
    return this.fail(this.text.length, `it ends before ${expected}; is it cut short?`);
  }

  fail(index: number, problem: string): never {
    const location = this.locate(index);
    const error = new XmlError("XML_BAD_SEF", `this JSON is not a SaxonJS export file: ${problem}`, {
      location,
    });
    const before = this.text.slice(Math.max(0, index - 160), index);
    error.excerpt = {
      before: before.slice(before.lastIndexOf("\n") + 1).toWellFormed(),
      after: this.text
        .slice(index, index + 160)
        .split(/[\r\n]/, 1)[0]
        .toWellFormed(),
    };
    throw error;
  }

  /** Linear when asked in the order of the text. */
  locate(index: number): Location {
    let {
      index: at,
      line,
      column,
    } = index < this.#known.index ? { index: 0, line: 1, column: 1 } : this.#known;
    for (; at < index; at++) {
      const unit = this.text.charCodeAt(at);
      if (unit === 0x0a) [line, column] = [line + 1, 1];
      else if ((unit & 0xfc00) !== 0xdc00) column++;
    }
    this.#known = { index, line, column };
    return { systemId: this.#systemId, line, column };
  }
}
