import { type NodeName, qualifiedName } from "@x/receiver-core";

const encoder = new TextEncoder();
/** Small documents are mostly new names, and a buffer for each would take longer than writing them. */
const scratch = new Uint8Array(1024);
const scratchView = new DataView(scratch.buffer);

/** Text that is encoded once, to be written many times. */
export class Literal {
  /** Its length in bytes. */
  readonly size: number;
  /** Its UTF-8 as little-endian doubles: eight bytes to a store. No UTF-8 has the bits of a NaN. */
  readonly words: readonly number[];

  constructor(text: string) {
    const room = text.length * 3 + 8;
    const bytes = room <= scratch.length ? scratch : new Uint8Array(room);
    const view = bytes === scratch ? scratchView : new DataView(bytes.buffer);
    const size = encoder.encodeInto(text, bytes).written;
    const words: number[] = [];
    bytes.fill(0, size, size + 8);
    for (let at = 0; at < size; at += 8) words.push(view.getFloat64(at, true));
    this.size = size;
    this.words = words;
  }
}

/** The markup that a name appears in. */
export class NameMarkup {
  /** `<name` */
  readonly startTag: Literal;
  /** `</name>` */
  readonly endTag: Literal;
  /** ` name="` */
  readonly attribute: Literal;

  constructor(name: NodeName) {
    const written = qualifiedName(name);
    this.startTag = new Literal(`<${written}`);
    this.endTag = new Literal(`</${written}>`);
    this.attribute = new Literal(` ${written}="`);
  }
}
