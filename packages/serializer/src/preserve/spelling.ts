const PREDEFINED = new Map(
  Object.entries({ "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" }),
);
/** What can be written in more than one way stands alone, and plain runs lie between. */
const PIECE = /&[^;]*;|\r\n?|<!\[CDATA\[\]\]>|[^&\r\n<>]+|./gs;

/** What a piece means as text; `undefined` if only the DTD can tell. */
function meaningOf(piece: string): string | undefined {
  if (piece[0] === "\r") return "\n";
  if (piece[0] === "<") return "";
  if (piece[0] !== "&") return piece;
  return piece[1] === "#"
    ? String.fromCodePoint(Number(piece.slice(2, -1).replace("x", "0x")))
    : PREDEFINED.get(piece);
}

/** What character data, as it is written, means without a DTD. */
export function textMeaning(written: string): string | undefined {
  const meanings = (written.match(PIECE) ?? []).map(meaningOf);
  return meanings.includes(undefined) ? undefined : meanings.join("");
}

/** The same for an attribute value. */
export function valueMeaning(written: string): string | undefined {
  return textMeaning(written.replace(/\r\n?|[\t\n]/g, " "));
}

/** Splits new text into the start and the end that it shares with the old, as those were written, and its own middle. */
export function sharedEnds(written: string, text: string): [start: string, middle: string, end: string] {
  const pieces = written.match(PIECE) ?? [];
  let [first, last, from, to] = [0, pieces.length, 0, text.length];
  for (; first < last; first++) {
    const meaning = meaningOf(pieces[first]);
    if (meaning === undefined || !text.startsWith(meaning, from)) break;
    from += meaning.length;
  }
  for (; last > first; last--) {
    const meaning = meaningOf(pieces[last - 1]);
    if (meaning === undefined || to - meaning.length < from || !text.endsWith(meaning, to)) break;
    to -= meaning.length;
  }
  return [pieces.slice(0, first).join(""), text.slice(from, to), pieces.slice(last).join("")];
}

const ESCAPED: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&apos;",
  "\t": "&#x9;",
  "\n": "&#xA;",
  "\r": "&#xD;",
};

export function escaped(text: string, special: RegExp): string {
  return text.replace(special, (character) => ESCAPED[character]);
}
