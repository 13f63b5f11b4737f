import type { NamespaceMap } from "@x/receiver-core";
import { checkLength, checkValue } from "../datatypes/check.ts";
import { badItem, type Fault, misspelt, unmatched } from "../datatypes/faults.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import { base64Length, isBase64, isHex, lengthOf, normalize, wordsOf } from "../datatypes/strings.ts";
import type { PatternState } from "../regex/pattern.ts";

/** Checks a string, a binary value or a list piece by piece, so that an attachment of any size is never held. */
export class LongValue {
  /** The end of the last piece, which means nothing without what follows. */
  rest = "";
  readonly #type: SimpleType;
  readonly #namespaces: NamespaceMap;
  readonly #states: PatternState[];
  /** For messages. */
  #start = "";
  #isSpaceDue = false;
  #count = 0;
  #fault: Fault | undefined;

  static suits({ variety, primitive, spelling, facets, hasRoles }: SimpleType): boolean {
    if (facets.enumeration || hasRoles || spelling) return false;
    return variety === "list" || (variety === "atomic" && /^string$|Binary$/.test(primitive.name));
  }

  constructor(type: SimpleType, namespaces: NamespaceMap) {
    this.#type = type;
    this.#namespaces = namespaces;
    this.#states = type.facets.patterns.map((pattern) => pattern.start);
  }

  /** @param piece It must not end inside a surrogate pair. */
  add(piece: string): void {
    if (this.#fault) return;
    const text = this.#normalize(piece);
    this.#start ||= text.slice(0, 100);
    for (const [i, pattern] of this.#type.facets.patterns.entries())
      this.#states[i] = pattern.run(this.#states[i], text);
    if (this.#type.variety === "list") this.#addWords(text);
    else if (this.#type.primitive.name === "string") this.#count += lengthOf(text);
    else this.#addBinary(text, false);
  }

  finish(): Fault | undefined {
    const type = this.#type;
    if (type.variety === "list") this.#addWords(" ");
    else if (type.primitive.name !== "string") this.#addBinary("", true);
    const failed = type.facets.patterns.find((_, i) => !this.#states[i]?.isFinal);
    return (
      this.#fault ?? (failed ? unmatched(failed, this.#start) : checkLength(type, this.#count, this.#start))
    );
  }

  #normalize(piece: string): string {
    const { whiteSpace } = this.#type.facets;
    const text = normalize(piece, whiteSpace);
    if (whiteSpace !== "collapse" || piece === "") return text;
    const isSpaced = text !== "" && this.#start !== "" && (this.#isSpaceDue || piece[0] <= " ");
    this.#isSpaceDue = piece[piece.length - 1] <= " ";
    return isSpaced ? ` ${text}` : text;
  }

  #addWords(text: string): void {
    const end = text.lastIndexOf(" ");
    for (const word of end < 0 ? [] : wordsOf(this.rest + text.slice(0, end))) {
      const fault = checkValue(this.#type.itemType as SimpleType, word, this.#namespaces);
      this.#count++;
      if (fault) this.#fault ??= badItem(fault, this.#count);
    }
    this.rest = end < 0 ? this.rest + text : text.slice(end + 1);
  }

  #addBinary(text: string, isLast: boolean): void {
    const isHexadecimal = this.#type.primitive.name === "hexBinary";
    const all = this.rest + (isHexadecimal ? text : text.replaceAll(" ", ""));
    // The last four are kept back, since only they may be padding.
    const end = isLast ? all.length : Math.max(0, (all.length - 1) & ~3);
    const digits = all.slice(0, end);
    this.rest = all.slice(end);
    const isValid = isHexadecimal ? isHex(digits) : isBase64(digits) && (isLast || !digits.endsWith("="));
    if (!isValid) this.#fault ??= misspelt(this.#type, this.#start);
    this.#count += isHexadecimal ? end / 2 : base64Length(digits);
  }
}
