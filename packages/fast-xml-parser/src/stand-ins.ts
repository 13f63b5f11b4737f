// What fast-xml-parser would refuse or drop goes through it under marks, which are characters that XML forbids.

/** Names that fast-xml-parser refuses, and legal name characters that it takes for white space. */
const UNREADABLE_NAME = /^(?:__proto__|constructor|prototype)$|\s/;
/** A disguised name is its code points in decimal, between two of these. */
const NAME_MARK = "\uFFFF";
/** White space that holds this is no longer blank, so nothing takes it for indentation. */
const CONTENT_MARK = "\uFFFE";
const MARKED = /\uFFFF([\d_]+)\uFFFF|\uFFFE/g;

/** A stand-in for a prefix or local name that fast-xml-parser cannot read; any other as it is. */
export function disguise(name: string, becomesKey: boolean): string {
  if (!(becomesKey ? UNREADABLE_NAME : /\s/).test(name)) return name;
  return NAME_MARK + Array.from(name, (character) => character.codePointAt(0)).join("_") + NAME_MARK;
}

/** `xml` with the white space at each offset marked as content. */
export function markAsContent(xml: string, offsets: readonly number[]): string {
  const cuts = offsets.toSorted((a, b) => a - b);
  return [0, ...cuts].map((from, i) => xml.slice(from, cuts[i])).join(CONTENT_MARK);
}

/** A copy without marks in its keys and strings. Keys become own properties, so `__proto__` pollutes nothing. */
export function unmark(root: unknown): unknown {
  // A queue, not recursion, since an ordered record can be deeper than the call stack.
  const unfilled: [original: object, copy: object][] = [];
  const begin = (value: unknown): unknown => {
    if (typeof value === "string") return value.replace(MARKED, reveal);
    const isArray = Array.isArray(value);
    if (!isArray && (value == null || Object.getPrototypeOf(value) !== Object.prototype)) return value;
    const copy = isArray ? [] : {};
    unfilled.push([value as object, copy]);
    return copy;
  };
  const result = begin(root);
  for (const [original, copy] of unfilled) {
    for (const [key, field] of Object.entries(original)) {
      const property = { value: begin(field), enumerable: true, writable: true, configurable: true };
      Object.defineProperty(copy, key.replace(MARKED, reveal), property);
    }
    for (const key of Object.getOwnPropertySymbols(original))
      Reflect.set(copy, key, Reflect.get(original, key));
  }
  return result;
}

function reveal(_mark: string, codePoints: string | undefined): string {
  return codePoints === undefined ? "" : String.fromCodePoint(...codePoints.split("_").map(Number));
}
