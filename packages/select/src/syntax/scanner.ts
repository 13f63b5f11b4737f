import { XmlError } from "@x/receiver-core";

const MAX_LENGTH = 65_536;
/** How much of a long path a message shows. */
const SHOWN = 120;
const NAME_CHARACTER = /[-.\w\x80-\uffff]/;

/** A position in the text of an expression, and its small tokens. */
export class Scanner {
  readonly text: string;
  index = 0;

  constructor(text: string) {
    if (typeof text !== "string") throw new XmlError("XML_BAD_CALL", "a path must be a string");
    this.text = text;
    if (text.length > MAX_LENGTH) this.fail(MAX_LENGTH, `is over the limit of ${MAX_LENGTH} characters`);
  }

  /** Steps over white space, and says where the next token starts. */
  peek(): number {
    while (/\s/.test(this.text.charAt(this.index))) this.index++;
    return this.index;
  }

  /** Steps over `token` if it comes next. A word must not be the start of a longer one. */
  take(token: string): boolean {
    const end = this.peek() + token.length;
    if (!this.text.startsWith(token, this.index)) return false;
    if (/^[a-z]/.test(token) && NAME_CHARACTER.test(this.text.charAt(end))) return false;
    this.index = end;
    return true;
  }

  expect(token: string): void {
    if (!this.take(token)) this.unexpected(`"${token}"`);
  }

  /** What a sticky pattern matches next, without stepping over it. */
  look(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.peek();
    return pattern.exec(this.text) ?? undefined;
  }

  match(pattern: RegExp): RegExpExecArray | undefined {
    const found = this.look(pattern);
    this.index += found?.[0].length ?? 0;
    return found;
  }

  /** The text from `start` up to here. */
  since(start: number): string {
    return this.text.slice(start, this.index).trim();
  }

  unexpected(expected: string): never {
    if (this.peek() >= this.text.length) this.fail(this.index, `ends too early; expected ${expected}`);
    const [found] = /^(?:[-.\w\x80-\uffff]{1,40}|.)/s.exec(this.text.slice(this.index)) as string[];
    return this.fail(this.index, `has "${found}" where ${expected} should be`);
  }

  fail(index: number, problem: string, code = "XPST0003"): never {
    const before = this.text.slice(0, index);
    const place = index < this.text.length ? `, at character ${[...before].length + 1},` : "";
    const error = new XmlError(code, `the path "${shorten(this.text)}"${place} ${problem}`);
    error.excerpt = { before: before.slice(-SHOWN), after: this.text.slice(index, index + SHOWN) };
    throw error;
  }
}

export function shorten(text: string): string {
  return text.length > SHOWN ? `${text.slice(0, SHOWN).toWellFormed()}...` : text;
}
