// What lies outside the root of a flawed document. All of it looks at text that has one unit for each byte.

/** So far ahead, and no further, a tag or a declaration is looked for. */
export const REACH: number = 16 * 1024;

const NAME = "[A-Za-z_:\\x80-\\uffff][-.:\\w\\x80-\\uffff]*";
const TAG_START = /* @__PURE__ */ new RegExp(
  `</?${NAME}(?:/?>|[ \\t\\r\\n]+(?:/?>|${NAME}[ \\t\\r\\n]*=))`,
  "y",
);
const UNFINISHED_TAG = /* @__PURE__ */ new RegExp(
  `</?(?:${NAME}[ \\t\\r\\n]*(?:/|${NAME}[ \\t\\r\\n]*)?)?$`,
  "y",
);
const DECLARATION = /<\?xml[ \t\r\n]/y;

function isAt(pattern: RegExp, text: string, index: number): boolean {
  pattern.lastIndex = index;
  return pattern.test(text);
}

/** Whether the "<" at `index` starts a tag, unlike that of <me@example.org>; `undefined` if more text must tell. */
export function isTagAt(text: string, index: number): boolean | undefined {
  const near = text.slice(index, index + 256);
  return isAt(TAG_START, near, 0) || (isAt(UNFINISHED_TAG, near, 0) && (near.length === 256 || undefined));
}

/** The same for a declaration, a DOCTYPE, a comment or an instruction. */
export function isPrologAt(text: string, index: number): boolean | undefined {
  const near = text.slice(index, index + "<!DOCTYPE".length);
  if (/^<(!--|!DOCTYPE|\?[A-Za-z_\x80-\uffff])/i.test(near)) return true;
  return ["<!--", "<!DOCTYPE", "<?"].some((it) => it.startsWith(near.toUpperCase())) ? undefined : false;
}

/**
 * Where the XML declaration starts, past any banners, comments and instructions from `start` on. It is -1 if
 * something else comes first, and `undefined` if more text must tell.
 */
export function findDeclaration(whole: string, start: number): number | undefined {
  const text = whole.slice(start, start + REACH);
  const unknown = text.length === REACH ? -1 : undefined;
  for (let at = text.indexOf("<"); at >= 0; at = text.indexOf("<", at + 1)) {
    const [isTag, isProlog] = [isTagAt(text, at), isPrologAt(text, at)];
    if (isTag === undefined || isProlog === undefined) break;
    if (isTag || (isProlog && /^<!D/i.test(text.slice(at, at + 3)))) return -1;
    if (!isProlog) continue;
    const end = text[at + 1] === "?" ? text.indexOf("?>", at + 2) : text.indexOf("-->", at + 4);
    if (end < 0) break;
    if (isAt(DECLARATION, text, at)) return start + at;
    at = end;
  }
  return unknown;
}

/** Whether all from `start` to the end of a root's start tag has come. */
export function hasRootTag(text: string, start: number): boolean {
  for (let at = text.indexOf("<", start); at >= 0; at = text.indexOf("<", at + 1)) {
    if (text[at + 1] === "?") at = text.indexOf("?>", at + 2);
    else if (text.startsWith("<!--", at)) at = text.indexOf("-->", at + 4);
    else {
      const isInDoctype = text[at + 1] === "!";
      at = endOfMarkup(text, at + 1, isInDoctype);
      if (at >= 0 && !isInDoctype) return true;
    }
    if (at < 0) break;
  }
  return false;
}

function endOfMarkup(text: string, from: number, stopsAtSubset: boolean): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === ">" || (stopsAtSubset && text[at] === "[")) return at;
    if (text[at] === '"' || text[at] === "'") at = text.indexOf(text[at], at + 1);
    if (at < 0) break;
  }
  return -1;
}

export function looksLikeJson(text: string): boolean {
  return /^(\{|\[[ \t\n]*["{\]])/.test(text);
}
