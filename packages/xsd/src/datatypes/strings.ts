import { isNCName } from "@x/receiver-core";

export type WhiteSpace = "preserve" | "replace" | "collapse";

export function normalize(text: string, whiteSpace: WhiteSpace): string {
  if (whiteSpace === "preserve" || isNormal(text)) return text;
  if (whiteSpace === "replace") return text.replace(/[\t\n\r]/g, " ");
  return text.replace(/[\t\n\r ]+/g, " ").replace(/^ | $/g, "");
}

/** Whether it has no white space but single spaces between words. */
function isNormal(text: string): boolean {
  let isAfterSpace = true;
  for (let i = 0, { length } = text; i < length; i++) {
    const unit = String.prototype.charCodeAt.call(text, i);
    if (unit <= 0x20 && (isAfterSpace || unit < 0x20)) return false;
    isAfterSpace = unit === 0x20;
  }
  return !isAfterSpace;
}

/** The items of a list. */
export function wordsOf(text: string): string[] {
  const collapsed = normalize(text, "collapse");
  return collapsed === "" ? [] : collapsed.split(" ");
}

/** In code points. */
export function lengthOf(text: string): number {
  let count = text.length;
  for (let i = 0, { length } = text; i < length; i++)
    if ((String.prototype.charCodeAt.call(text, i) & 0xfc00) === 0xdc00) count--;
  return count;
}

export function isLocalName(text: string): boolean {
  return /^[A-Za-z_][\w.-]*$/.test(text) || isNCName(text);
}

export function isName(text: string): boolean {
  return isLocalName(text.replaceAll(":", "_"));
}

export function isNameToken(text: string): boolean {
  return text !== "" && isName(`_${text}`);
}

export function isLanguage(text: string): boolean {
  return /^[A-Za-z]{1,8}(?:-|$)/.test(text) && !/[^A-Za-z\d-]|[^-]{9}|-(?:-|$)/.test(text);
}

/** What is left of RFC 2396 once spaces and other characters that a URI cannot hold count as escaped. */
export function isUri(text: string): boolean {
  if (/%(?![\dA-Fa-f]{2})/.test(text) || text.indexOf("#") !== text.lastIndexOf("#")) return false;
  const scheme = /^[^:/?#]*(?=:)/.exec(text)?.[0];
  return scheme === undefined || /^[A-Za-z][A-Za-z\d+.-]*$/.test(scheme);
}

export function isHex(text: string): boolean {
  return text.length % 2 === 0 && !/[^\dA-Fa-f]/.test(text);
}

/** It must have no spaces. The bits that padding leaves over must be 0. */
export function isBase64(text: string): boolean {
  if (text.length % 4 !== 0 || /[^A-Za-z\d+/]/.test(text.slice(0, -4))) return false;
  return /^(?:[A-Za-z\d+/](?:[A-Za-z\d+/]{3}|[A-Za-z\d+/][AEIMQUYcgkosw048]=|[AQgw]==))?$/.test(
    text.slice(-4),
  );
}

export function base64Length(text: string): number {
  return (text.length / 4) * 3 - Number(text.endsWith("=")) - Number(text.endsWith("=="));
}
