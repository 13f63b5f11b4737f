import type { XmlDecoder } from "@x/parser";
import { printNotice } from "../report/print.ts";

/** Unicode goes back into the bytes that it came from; anything else becomes UTF-8, and says so. */
export async function* encoded(
  texts: AsyncIterable<string> | Iterable<string>,
  decoder: XmlDecoder,
  name: string,
): AsyncGenerator<Uint8Array, void> {
  let head: string | undefined = "";
  const encode = (text: string): Buffer => {
    if (!decoder.encoding?.startsWith("utf-16")) return Buffer.from(text);
    const bytes = Buffer.from(text, "utf16le");
    return decoder.encoding === "utf-16be" ? bytes.swap16() : bytes;
  };
  for await (const text of texts) {
    if (head === undefined) {
      yield encode(text);
      continue;
    }
    head += text;
    // The first ">" ends the declaration, if there is one. JSON comes whole.
    if (!/[>}]/.test(text)) continue;
    if (!decoder.encoding?.startsWith("utf-")) {
      printNotice(`${name}: rewritten from ${decoder.encoding} to UTF-8, so that it can hold the letter Σ`);
      head = head.replace(/^(\s*<\?xml\s[^>]*?encoding\s*=\s*["'])[^"']*/, "$1UTF-8");
    }
    yield encode((decoder.hasByteOrderMark ? "\uFEFF" : "") + head);
    head = undefined;
  }
}
