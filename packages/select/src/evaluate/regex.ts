import { XmlError } from "@x/receiver-core";

const NAME_START = "\\p{L}\\p{Nl}_:";
const NAME = `${NAME_START}\\p{Nd}\\p{M}\\-.\\xB7`;
/** The escapes that JavaScript lacks, or takes to mean less. */
const CLASSES: Readonly<Record<string, string>> = {
  d: "\\p{Nd}",
  s: " \\t\\n\\r",
  w: "\\p{L}\\p{M}\\p{N}\\p{S}",
  i: NAME_START,
  c: NAME,
};
const TOKEN = /\\[pP]\{[^}]*\}|\\.|-\[|\[\^?|./gsu;

const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

/** A regular expression of XPath 2.0, with the flags `s`, `m`, `i`, `x` and `q`, as a global one of JavaScript. */
export function compileRegex(pattern: string, flags: string): RegExp {
  if (/[^smixq]/.test(flags))
    throw new XmlError("FORX0001", `"${flags}" has a flag other than s, m, i, x and q`);
  const source = flags.includes("q")
    ? Array.from(pattern, literal).join("")
    : translate(pattern, flags.includes("x"));
  try {
    return new RegExp(source, `gv${[..."smi"].filter((flag) => flags.includes(flag)).join("")}`);
  } catch (error) {
    const problem = (error as Error).message.split(": ").at(-1)?.toLowerCase();
    throw new XmlError("FORX0002", `"${pattern}" is no regular expression: ${problem}`);
  }
}

function translate(pattern: string, ignoresSpace: boolean): string {
  const tokens = pattern.match(TOKEN) ?? [];
  // A class is written as [[...]], so that another can be subtracted from the inner one.
  let depth = 0;
  const translated = tokens.map((token, i) => {
    if (token[0] === "\\") return translateEscape(token);
    if (depth === 0 && token === "-[") return `-${open()}`;
    if (depth === 0 && token[0] === "[") return open(token);
    if (depth === 0) return ignoresSpace && /\s/.test(token) ? "" : token;
    if (token === "-[") return `]--${open()}`;
    if (token === "^" && tokens[i - 1] === "-[") return token;
    if (token === "]") {
      depth--;
      return tokens[i - 1] === "]" ? "]" : "]]";
    }
    const isRange = token === "-" && tokens[i + 1] !== "]" && !/^(\[\^?|-\[)$/.test(tokens[i - 1]);
    return isRange ? token : Array.from(token, literal).join("");
  });
  return translated.join("");

  function open(bracket = "["): string {
    depth++;
    return `[${bracket}`;
  }
}

function translateEscape(token: string): string {
  const letter = token.slice(1);
  const members = Object.hasOwn(CLASSES, letter.toLowerCase()) ? CLASSES[letter.toLowerCase()] : undefined;
  if (members !== undefined) return `[${letter === letter.toLowerCase() ? "" : "^"}${members}]`;
  return /^[^a-zA-Z0-9]$/u.test(letter) ? literal(letter) : token;
}

/** `replacement` with `$1` and the like filled in. `\$` and `\\` are those characters. */
export function expand(replacement: string, match: readonly (string | undefined)[]): string {
  return replacement.replace(/\\([\\$])|\$(\d+)|[\\$]/g, (_, escaped?: string, digits?: string) => {
    if (escaped !== undefined) return escaped;
    if (digits === undefined)
      throw new XmlError("FORX0004", `in the replacement "${replacement}", write \\$ for $ and \\\\ for \\`);
    let length = digits.length;
    while (length > 1 && Number(digits.slice(0, length)) >= match.length) length--;
    return (match[Number(digits.slice(0, length))] ?? "") + digits.slice(length);
  });
}
