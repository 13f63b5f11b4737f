import { Prepared, type Terms } from "./terms.ts";

const SPACE = 0x20;
const QUOTE = 0x22;
const SLASH = 0x2f;
const COLON = 0x3a;
const LESS_THAN = 0x3c;
const EQUALS = 0x3d;
const GREATER_THAN = 0x3e;
const NO_NAMESPACE = new Prepared("");

/**
 * Adds the terms of checked Canonical XML, from a "<" on, straight from its bytes. It must hold only text and elements
 * of the one namespace, whose attributes have none, so that their canonical order is ours.
 */
export function addRun(terms: Terms, bytes: Uint8Array, start: number, end: number, uri: Prepared): void {
  for (let pos = start; pos < end; ) {
    if (bytes[pos] !== LESS_THAN) {
      const text = pos;
      while (bytes[pos] <= SPACE) pos++;
      if (bytes[pos] === LESS_THAN) continue;
      pos = terms.addBytes(bytes, text, LESS_THAN, LESS_THAN);
      terms.count();
    }
    if (bytes[pos + 1] === SLASH) {
      terms.sigma ^= 1;
      for (pos += 3; bytes[pos] !== GREATER_THAN; ) pos++;
    } else {
      pos = terms.addBytes(bytes, localNameAt(bytes, pos + 1, uri), SPACE, GREATER_THAN);
      terms.add(uri);
      terms.count();
      while (bytes[pos] === SPACE) {
        pos = terms.addBytes(bytes, pos + 1, EQUALS, EQUALS);
        terms.add(NO_NAMESPACE);
        pos = terms.addBytes(bytes, pos + 2, QUOTE, QUOTE) + 1;
      }
    }
    pos++;
  }
}

function localNameAt(bytes: Uint8Array, start: number, uri: Prepared): number {
  if (uri.size === 0) return start;
  for (let pos = start; bytes[pos] !== SPACE && bytes[pos] !== GREATER_THAN; pos++)
    if (bytes[pos] === COLON) return pos + 1;
  return start;
}
