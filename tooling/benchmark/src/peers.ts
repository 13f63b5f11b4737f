import { loadPeer } from "./files.ts";
import { type Contender, FIELDS, type Tally, tallyStrings } from "./tally.ts";

type LtxParser = import("node:events").EventEmitter & { write(text: string): void };

/** What easysax and saxen have in common. */
interface SmallParser {
  on(event: string, listener: (...parameters: never[]) => void): void;
  write(text: string): void;
  end(): void;
}

/** Gives the whole document, as one string, to a function that makes objects of it. */
function building(build: (text: string) => unknown): Contender {
  return (chunks, tally) => {
    const objects = build(Buffer.concat(chunks).toString());
    return () => tallyStrings(objects, tally);
  };
}

function feedSmall(
  parser: SmallParser,
  [open, text]: string[],
  chunks: readonly Uint8Array[],
  tally: Tally,
): void {
  parser.on(open, (_name: string, attributes: () => Record<string, string>) =>
    countElement(tally, attributes()),
  );
  parser.on(text, textCounter(tally));
  parser.on("cdata", textCounter(tally));
  feedText(chunks, (piece) => parser.write(piece));
  parser.end();
}

function feedText(chunks: readonly Uint8Array[], write: (text: string) => unknown): void {
  const decoder = new TextDecoder();
  for (const chunk of chunks) write(decoder.decode(chunk, { stream: true }));
}

function countElement(tally: Tally, attributes: Readonly<Record<string, string | { value: string }>>): void {
  tally.elements++;
  for (const name in attributes) {
    const attribute = attributes[name];
    tally.characters += (typeof attribute === "string" ? attribute : attribute.value).length;
  }
}

function textCounter(tally: Tally): (text: string) => void {
  return (text) => {
    tally.characters += text.length;
  };
}

/** Each is loaded only in the process that measures it. */
export const PEERS: Readonly<Record<string, () => Promise<Contender>>> = {
  async saxes() {
    const { SaxesParser } = await import("saxes");
    return (chunks, tally) => {
      const parser = new SaxesParser({ xmlns: true });
      parser.on("opentag", (tag) => countElement(tally, tag.attributes));
      parser.on("text", textCounter(tally));
      parser.on("cdata", textCounter(tally));
      feedText(chunks, (text) => parser.write(text));
      parser.close();
    };
  },
  async sax() {
    const { default: sax } = await import("sax");
    return (chunks, tally) => {
      const parser = sax.parser(true, { xmlns: true });
      parser.onopentag = (tag) => countElement(tally, tag.attributes);
      parser.ontext = parser.oncdata = textCounter(tally);
      feedText(chunks, (text) => parser.write(text));
      parser.close();
    };
  },
  async htmlparser2() {
    const { Parser } = await import("htmlparser2");
    return (chunks, tally) => {
      const parser = new Parser(
        { onopentag: (_name, attributes) => countElement(tally, attributes), ontext: textCounter(tally) },
        { xmlMode: true },
      );
      feedText(chunks, (text) => parser.write(text));
      parser.end();
    };
  },
  async ltx() {
    // Its declarations describe the default export one level deeper than it is.
    const SaxLtx = (await import("ltx/src/parsers/ltx.js")).default as unknown as new () => LtxParser;
    return (chunks, tally) => {
      const parser = new SaxLtx();
      parser.on("startElement", (_name, attributes) => countElement(tally, attributes));
      parser.on("text", textCounter(tally));
      feedText(chunks, (text) => parser.write(text));
    };
  },
  async easysax() {
    const Parser = loadPeer<new () => SmallParser>("easysax");
    return (chunks, tally) => feedSmall(new Parser(), ["startNode", "textNode"], chunks, tally);
  },
  async saxen() {
    const { Parser } = loadPeer<{ Parser: new () => SmallParser }>("saxen");
    return (chunks, tally) => feedSmall(new Parser(), ["openTag", "text"], chunks, tally);
  },
  async txml() {
    // Its `simplify` would drop text, so this is its own tree. No element is to be taken for one of HTML.
    const { parse } = loadPeer<{ parse(text: string, options: object): unknown }>("txml");
    return building((text) => parse(text, { selfClosingTags: [] }));
  },
  async rapidx2j() {
    const { parse } = loadPeer<{ parse(text: string, options: object): unknown }>("rapidx2j");
    return building((text) => parse(text, { parse_int_numbers: false, parse_float_numbers: false }));
  },
  async "Bun.XML"() {
    const { XML } = (globalThis as unknown as { Bun: { XML: { parse(input: Uint8Array): unknown } } }).Bun;
    return (chunks, tally) => {
      const objects = XML.parse(Buffer.concat(chunks));
      return () => tallyStrings(objects, tally);
    };
  },
  async camaro() {
    const { transform } = loadPeer<{ transform(input: Uint8Array, template: object): Promise<unknown> }>(
      "camaro",
    );
    return async (chunks, tally) => {
      const found = await transform(Buffer.concat(chunks), ["/kanjidic2/character", FIELDS]);
      return () => tallyStrings(found, tally);
    };
  },
  async "fast-xml-parser"() {
    const { XMLParser } = await import("fast-xml-parser");
    const options = { preserveOrder: true, ignoreAttributes: false, parseTagValue: false, trimValues: false };
    const walk = (nodes: Record<string, never>[], tally: Tally): void => {
      for (const node of nodes) {
        const [name] = Object.keys(node);
        if (name === "#text") tally.characters += (node[name] as string).length;
        if (name === "#text" || name.startsWith("?")) continue;
        countElement(tally, node[":@"] ?? {});
        walk(node[name], tally);
      }
    };
    return (chunks, tally) => walk(new XMLParser(options).parse(Buffer.concat(chunks)), tally);
  },
  /** Only building its tree is timed, which favours it: the tree is read once, while warming up. */
  async "libxml2-wasm"() {
    const { XmlDocument } = await import("libxml2-wasm");
    const counted = new WeakMap<object, Tally>();
    return (chunks, tally) => {
      const document = XmlDocument.fromBuffer(Buffer.concat(chunks));
      if (!counted.has(chunks)) {
        let values = 0;
        for (const attribute of document.find("//@*")) values += attribute.content.length;
        counted.set(chunks, {
          elements: Number(document.eval("count(//*)")),
          characters: values + Number(document.eval("string-length(/)")),
        });
      }
      Object.assign(tally, counted.get(chunks));
      document.dispose();
    };
  },
};
