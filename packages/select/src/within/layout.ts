import {
  type Copier,
  type Decliner,
  declinerOf,
  type Item,
  isWhitespace,
  type Location,
  NamespaceMap,
  type Needs,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  type StartTag,
  type Surroundings,
} from "@x/receiver-core";
import type { Node } from "../evaluate/node.ts";
import { EVERYTHING } from "../stream/needs.ts";

interface Piece {
  readonly text: string;
  readonly location: Location | undefined;
  readonly properties: number | undefined;
}

/** Blanks that come in more pieces than this are no indentation. */
const MAX_PIECES = 1024;
const SPECIAL = ReceiverOption.USE_CDATA | ReceiverOption.DISABLE_ESCAPING;

/** Where the spaces and tabs start that `text` ends with. */
function blanksFrom(text: string): number {
  let start = text.length;
  while (start > 0 && (text[start - 1] === " " || text[start - 1] === "\t")) start--;
  return start;
}

/** Follows the lines of the output. Text that ends in indentation waits for the next event, which may take its line. */
export class Layout extends ProxyReceiver {
  /** The text that ends with the current line, so long as that line is blank. */
  #held: Piece[] = [];
  #isLineBlank = false;
  /** Whether a node has gone from the current line, which goes too if it ends blank. */
  #isTaking = false;
  /** For each open element, the blanks before it if it started a line. */
  #indentations: (string | undefined)[] = [];
  /** The depths of the open elements that have shown text, where white space is no indentation. */
  #mixed: number[] = [];
  readonly #topIndentation: string | undefined;

  /** @param top What surrounds the stream, if it is a match. Else its top starts a line. */
  constructor(next: Receiver, top?: { readonly indentation: string | undefined }) {
    super(next);
    this.#topIndentation = top ? top.indentation : "";
  }

  get indentation(): string | undefined {
    const held = this.#held;
    if (!this.#isLineBlank || this.#mixed.at(-1) === this.#indentations.length) return undefined;
    const text = held.length === 1 ? held[0].text : held.map((piece) => piece.text).join("");
    return text.slice(blanksFrom(text));
  }

  get parentIndentation(): string | undefined {
    return this.#indentations.at(-1);
  }

  takeLine(): void {
    this.#isTaking = this.#isLineBlank && this.#indentations.length > 0;
  }

  override open(): void {
    this.#held = [];
    this.#indentations = [];
    this.#mixed = [];
    this.#isLineBlank = this.#isTaking = false;
    super.open();
  }

  override characters(given: string, location?: Location, properties?: number): void {
    let text = given;
    const depth = this.#indentations.length;
    if (this.#mixed.at(-1) !== depth && depth > 0 && !isWhitespace(`${text}`)) this.#mixed.push(depth);
    if (typeof text !== "string" || (properties ?? 0) & SPECIAL || this.#indentations.length === 0) {
      this.release();
      this.next.characters(text, location, properties);
      return;
    }
    const restOfLine = this.#isTaking ? /^[ \t]*\n/.exec(text)?.[0] : undefined;
    if (restOfLine !== undefined) {
      this.#dropLine();
      text = text.slice(restOfLine.length);
    }
    const start = blanksFrom(text);
    if (start > 0 || this.#held.length >= MAX_PIECES) {
      this.release();
      this.#isLineBlank = text[start - 1] === "\n";
    }
    if (!this.#isLineBlank) this.next.characters(text, location, properties);
    else if (text !== "") this.#held.push({ text, location, properties });
  }

  override startElement(tag: StartTag): void {
    this.#indentations.push(this.#indentations.length === 0 ? this.#topIndentation : this.indentation);
    this.release();
    this.next.startElement(tag);
  }

  override endElement(): void {
    if (this.#mixed.at(-1) === this.#indentations.length) this.#mixed.pop();
    this.#indentations.pop();
    this.release();
    this.next.endElement();
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.release();
    this.next.comment(text, location, properties);
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    this.release();
    this.next.processingInstruction(target, data, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.release();
    this.next.entityReference(name, location);
  }

  override append(item: Item, location?: Location, properties?: number): void {
    this.release();
    this.next.append(item, location, properties);
  }

  override startDocument(properties?: number): void {
    this.release();
    this.next.startDocument(properties);
  }

  override endDocument(): void {
    this.release();
    this.next.endDocument();
  }

  /** Nothing may be left out unseen, so it takes runs even where the destination has no use for them. */
  override getDecliner(): Decliner | undefined {
    const decliner = declinerOf(this.next);
    if (decliner === undefined) return undefined;
    const known = new WeakMap<Needs, Needs>();
    return () => {
      const onward = this.#isTaking ? EVERYTHING : decliner();
      if (onward === undefined || onward === EVERYTHING) return onward;
      if (!known.has(onward)) known.set(onward, { ...onward, copier: this.#copierTo(onward.copier) });
      return known.get(onward);
    };
  }

  #copierTo(onward: Copier | undefined): Copier {
    return {
      ...onward,
      form: onward?.form ?? "any",
      take: (bytes, start, end, source) => {
        this.release();
        onward?.take(bytes, start, end, source);
      },
    };
  }

  /** Sends what is held, since something else is coming onto the line. */
  release(): void {
    this.#isLineBlank = this.#isTaking = false;
    const held = this.#held;
    if (held.length === 0) return;
    this.#held = [];
    for (const { text, location, properties } of held) this.next.characters(text, location, properties);
  }

  protected override beforeClose(): void {
    this.release();
  }

  #dropLine(): void {
    const [first] = this.#held;
    const text = first?.text.slice(0, blanksFrom(first.text));
    this.#held = text ? [{ ...first, text }] : [];
    this.#isTaking = false;
  }
}

/** @param layout The one that a match stands in, as long as that can be told. */
export function surroundingsOf(
  match: () => Node | undefined,
  layout: () => Layout | undefined,
): Surroundings {
  return {
    get namespaces() {
      return match()?.parent?.tag?.namespaces ?? NamespaceMap.EMPTY;
    },
    get indentation() {
      return layout()?.indentation;
    },
    get parentIndentation() {
      return layout()?.parentIndentation;
    },
    takeLine: () => layout()?.takeLine(),
  };
}
