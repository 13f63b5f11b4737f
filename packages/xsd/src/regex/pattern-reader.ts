import { Term } from "../automaton/term.ts";
import {
  ANY_BUT_LINE_END,
  type CharacterSet,
  CLASS_ESCAPES,
  complement,
  property,
  range,
  union,
} from "./character-sets.ts";

const MAX_NESTING = 200;
const CONTROL_ESCAPES: Readonly<Record<string, number>> = { n: 0x0a, r: 0x0d, t: 0x09 };
const QUANTIFIERS: Readonly<Record<string, [number, number]>> = {
  "?": [0, 1],
  "*": [0, Infinity],
  "+": [1, Infinity],
};

export class BadPattern extends Error {}

/** Reads the regular expressions of XML Schema Part 2, appendix F. */
export class PatternReader {
  readonly #characters: string[];
  /** Atoms that are written alike share one set. */
  readonly #sets = new Map<string, CharacterSet>();
  #at = 0;
  #depth = 0;

  constructor(source: string) {
    this.#characters = [...source];
  }

  read(): Term<CharacterSet> {
    const branches = this.#branches();
    if (this.#peek() !== undefined) this.#fail('this ")" closes nothing');
    return new Term("choice", branches);
  }

  // [1] regExp ::= branch ('|' branch)*    [2] branch ::= piece*
  #branches(): Term<CharacterSet>[] {
    const branches: Term<CharacterSet>[] = [];
    do {
      const pieces: Term<CharacterSet>[] = [];
      while (!["|", ")", undefined].includes(this.#peek())) pieces.push(this.#piece());
      branches.push(new Term<CharacterSet>("sequence", pieces));
    } while (this.#take("|"));
    return branches;
  }

  // [3] piece ::= atom quantifier?    [9] atom ::= Char | charClass | '(' regExp ')'
  #piece(): Term<CharacterSet> {
    const start = this.#at;
    if (this.#take("(")) {
      const branches = this.#nested(() => this.#branches());
      if (!this.#take(")")) this.#fail('a "(" is not closed');
      return new Term<CharacterSet>("choice", branches, ...this.#quantifier());
    }
    const read = this.#atom();
    const written = this.#characters.slice(start, this.#at).join("");
    const set = this.#sets.get(written) ?? read;
    this.#sets.set(written, set);
    return new Term("leaf", set, ...this.#quantifier());
  }

  #atom(): CharacterSet {
    if (this.#take(".")) return ANY_BUT_LINE_END;
    if (this.#take("[")) return this.#group();
    const character = this.#peek() as string;
    if ("?*+{".includes(character))
      this.#fail(`"${character}" has nothing to repeat; there are no lazy quantifiers and no "(?"`);
    if ("]}".includes(character)) this.#fail(`write "\\${character}" for the character itself`);
    const single = this.#characterOrEscape();
    return typeof single === "number" ? range(single, single) : single;
  }

  // [4] quantifier ::= [?*+] | '{' quantity '}'
  #quantifier(): [min: number, max: number] {
    const sign = this.#peek() ?? "";
    if (Object.hasOwn(QUANTIFIERS, sign) && this.#take(sign)) return QUANTIFIERS[sign];
    if (!this.#take("{")) return [1, 1];
    const [, least, comma, most] = /^(\d+)(,?)(\d*)$/.exec(this.#upToBrace()) ?? [];
    if (least === undefined) this.#fail("a count is written {2}, {2,} or {2,5}");
    const [min, max] = [Number(least), comma === "" ? Number(least) : Number(most || Infinity)];
    if (min > max) this.#fail(`{${least},${most}} has its larger count first`);
    return [min, max];
  }

  // [13] charGroup ::= ('^'? posCharGroup) ('-' charClassExpr)?
  #group(): CharacterSet {
    const isNegative = this.#take("^");
    const members: CharacterSet[] = [];
    while (this.#peek() !== "]" && !this.#isAt("-", "[")) members.push(this.#member(members.length === 0));
    if (members.length === 0) this.#fail("a class must hold a character");
    const set = isNegative ? complement(union(members)) : union(members);
    if (this.#take("]")) return set;
    this.#at += 2;
    const taken = this.#nested(() => this.#group());
    if (!this.#take("]")) this.#fail("a subtraction must end its class");
    return (point) => set(point) && !taken(point);
  }

  // [17] charRange ::= seRange | XmlCharIncDash
  #member(isFirst: boolean): CharacterSet {
    if (this.#peek() === "[") this.#fail('write "\\[" for the character itself');
    if (this.#take("-")) {
      if (!isFirst && this.#peek() !== "]" && !this.#isAt("-", "[")) this.#fail('write "\\-" for a hyphen');
      return range(0x2d, 0x2d);
    }
    const first = this.#characterOrEscape();
    if (typeof first !== "number") return first;
    const isRange =
      this.#peek() === "-" && !"[]".includes(this.#peek(1) ?? "]") && !this.#isAt("-", "-", "[");
    if (!isRange) return range(first, first);
    this.#at++;
    const last = this.#peek() === "-" ? undefined : this.#characterOrEscape();
    if (typeof last !== "number" || last < first)
      this.#fail("a range must go from a character to a later one");
    return range(first, last);
  }

  // [23] charClassEsc ::= SingleCharEsc | MultiCharEsc | catEsc | complEsc
  #characterOrEscape(): number | CharacterSet {
    if (!this.#take("\\")) return this.#next().codePointAt(0) as number;
    const letter = this.#next();
    if ("\\|.?*+(){}-[]^".includes(letter)) return letter.charCodeAt(0);
    if (Object.hasOwn(CONTROL_ESCAPES, letter)) return CONTROL_ESCAPES[letter];
    if (!/[sicdwp]/i.test(letter)) this.#fail(`XML Schema has no escape "\\${letter}"`);
    const small = letter.toLowerCase();
    const set = small === "p" ? this.#property() : CLASS_ESCAPES[small];
    return letter === small ? set : complement(set);
  }

  #property(): CharacterSet {
    if (!this.#take("{")) this.#fail("a category is written \\p{Lu}");
    const name = this.#upToBrace();
    return property(name) ?? this.#fail(`"${name}" is no Unicode category or block`);
  }

  #upToBrace(): string {
    let text = "";
    while (!this.#take("}")) text += this.#next();
    return text;
  }

  #nested<Result>(read: () => Result): Result {
    if (++this.#depth > MAX_NESTING) this.#fail(`it nests more than ${MAX_NESTING} deep`);
    const result = read();
    this.#depth--;
    return result;
  }

  #peek(ahead = 0): string | undefined {
    return this.#characters[this.#at + ahead];
  }

  #isAt(...characters: string[]): boolean {
    return characters.every((character, i) => this.#peek(i) === character);
  }

  #next(): string {
    return this.#characters[this.#at++] ?? this.#fail("it ends too soon");
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#at++;
    return true;
  }

  #fail(problem: string): never {
    throw new BadPattern(`at character ${Math.min(this.#at + 1, this.#characters.length)}, ${problem}`);
  }
}
