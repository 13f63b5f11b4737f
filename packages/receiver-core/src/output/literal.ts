import { type NodeName, qualifiedName } from "@x/receiver-core";

/** Text that is encoded once, to be written many times. */
export class Literal {
  /** Its length in bytes. */
  readonly size: number;
  /** Its UTF-8 as little-endian doubles: eight bytes to a store. No UTF-8 has the bits of a NaN. */
  readonly words: readonly number[];

  constructor(text: string) {
    const bytes = new TextEncoder().encode(`${text}\0\0\0\0\0\0\0`);
    const view = new DataView(bytes.buffer);
    this.size = bytes.length - 7;
    this.words = Array.from({ length: bytes.length >> 3 }, (_, i) => view.getFloat64(i * 8, true));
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
