import { XmlError } from "@x/receiver-core";
import { describeCharacter, isSpace, shorten } from "../input/bytes.ts";
import { checkColonlessName, checkName, isNameToken } from "../scan/name-rules.ts";
import type { Entity } from "./dtd.ts";

const NAME_CHARACTERS = /[-.:\w\x80-\uffff]*/y;

/** A position in the text of a DOCTYPE, an external subset or a parameter entity, and the small tokens of the DTD grammar. */
export class Cursor {
  readonly text: string;
  /** The parameter entity that this is the text of. */
  readonly entity: Entity | undefined;
  /** Whether it is read within an external subset or entity, where the grammar allows more. */
  readonly isExternal: boolean;
  index = 0;

  constructor(text: string, entity?: Entity, isExternal = false) {
    this.text = text;
    this.entity = entity;
    this.isExternal = isExternal;
  }

  /** Whether the text is any but the DOCTYPE's own. */
  get isIndirect(): boolean {
    return this.isExternal || this.entity !== undefined;
  }

  get atEnd(): boolean {
    return this.index >= this.text.length;
  }

  get atQuote(): boolean {
    return this.text[this.index] === '"' || this.text[this.index] === "'";
  }

  /** Steps over `keyword` if it comes next. */
  take(keyword: string): boolean {
    if (!this.text.startsWith(keyword, this.index)) return false;
    this.index += keyword.length;
    return true;
  }

  expect(keyword: string): void {
    if (!this.take(keyword)) this.unexpected(`"${keyword}"`);
  }

  /** Steps over white space, and tells whether there was any. */
  takeSpace(): boolean {
    const start = this.index;
    while (isSpace(this.text.charCodeAt(this.index))) this.index++;
    return this.index > start;
  }

  expectSpace(): void {
    if (!this.takeSpace()) this.unexpected("white space");
  }

  /** [5] Name */
  name(): string {
    return this.#word("a name", checkName);
  }

  colonlessName(what: string): string {
    return this.#word(`the name of ${what}`, (name) => checkColonlessName(name, what));
  }

  /** [7] Nmtoken */
  nameToken(): string {
    return this.#word("a name token", (token) => {
      if (!isNameToken(token)) throw new XmlError("XML_BAD_NAME", `"${shorten(token)}" is not a name token`);
    });
  }

  /** The text up to `closing`, which is stepped over. */
  upTo(closing: string): string {
    const start = this.index;
    const end = this.text.indexOf(closing, start);
    if (end < 0) this.#failAtEnd(`a closing ${closing}`);
    this.index = end + closing.length;
    return this.text.slice(start, end);
  }

  /** The text between quotes. */
  literal(what: string): string {
    if (!this.atQuote) this.unexpected(`${what} in quotes`);
    return this.upTo(this.text[this.index++]);
  }

  unexpected(expected: string): never {
    if (this.atEnd) this.#failAtEnd(expected);
    if (this.text[this.index] === "%" && !this.isExternal) throw misplacedParameterEntity();
    const found = describeCharacter(this.text.codePointAt(this.index) as number);
    throw new XmlError(
      "XML_BAD_DTD",
      `found ${found} in the ${this.isExternal ? "DTD" : "DOCTYPE"}; expected ${expected}`,
    );
  }

  #failAtEnd(expected: string): never {
    if (!this.isIndirect) {
      throw new XmlError("XML_TRUNCATED", `the DOCTYPE ends before ${expected}; is the input cut short?`);
    }
    const what = this.entity === undefined ? "the external subset" : `%${shorten(this.entity.name)};`;
    throw new XmlError("XML_UNBALANCED_ENTITY", `${what} ends before ${expected}`);
  }

  #word(expected: string, check: (word: string) => void): string {
    NAME_CHARACTERS.lastIndex = this.index;
    NAME_CHARACTERS.test(this.text);
    const word = this.text.slice(this.index, NAME_CHARACTERS.lastIndex);
    if (word === "") this.unexpected(expected);
    check(word);
    this.index += word.length;
    return word;
  }
}

/** WFC: PEs in Internal Subset */
export function misplacedParameterEntity(): XmlError {
  return new XmlError(
    "XML_BAD_DTD",
    'in the internal subset "%" may only start a reference between declarations; in a value, write &#37;',
  );
}
