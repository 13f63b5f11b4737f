import { XmlError } from "@x/receiver-core";
import { XmlDecoder } from "../decoding/decoder.ts";
import { checkDeclaredEncoding } from "../decoding/sniff.ts";
import { InputBuffer } from "../input/buffer.ts";
import { NAME_BYTE } from "../input/bytes.ts";
import { Input } from "../input/input.ts";
import { decodeRange } from "../input/utf8.ts";
import { DEFAULT_LIMITS, type Limits, type ResolvedEntity } from "../options.ts";
import { parseTextDeclaration } from "../scan/declaration.ts";
import { placeIn } from "../scan/placed.ts";

/** An entity is scanned as one string, and V8 has none longer than this. */
const MAX_SIZE = 500 * 1024 * 1024;
const PERCENT = 0x25;

/** A resolved entity as UTF-8 with its line ends normalised. Nothing in it depends on a parse, so parses share it. */
export class ExternalText {
  readonly systemId: string;
  /** Whether its text declaration says XML 1.1. */
  readonly isVersion11: boolean = false;
  /** Where its replacement text starts, after any text declaration. */
  readonly start: number = 0;
  readonly #whole: Input;
  #characters: string | undefined;

  /** @param repair Whether bytes that are no character are left for the scanner to repair. */
  constructor({ systemId, content }: ResolvedEntity, repair: boolean) {
    const buffer = new InputBuffer(DEFAULT_LIMITS, systemId);
    const append = (utf8: Uint8Array): void => {
      checkSize(buffer.input.end + utf8.length);
      buffer.append(utf8);
    };
    const decoder = new XmlDecoder(append, undefined, { repair });
    const { input } = buffer;
    this.systemId = systemId;
    this.#whole = input;
    try {
      checkSize(content.length);
      // It declares nothing, so it is UTF-8; and the decoder would take "%PDF.module;" for a PDF file.
      if (typeof content !== "string" && content[0] === PERCENT) append(content);
      else decoder.write(content);
      decoder.end();
    } catch (error) {
      buffer.beginScan();
      throw placeIn(error, input, input.end);
    }
    buffer.beginScan();
    if (!input.text.startsWith("<?xml") || NAME_BYTE[input.bytes["<?xml".length]] === 1) return;
    try {
      const end = input.text.indexOf("?>");
      if (end < 0) throw new XmlError("XML_BAD_DECLARATION", 'the text declaration has no closing "?>"');
      const { version, encoding } = parseTextDeclaration(input.text.slice("<?xml".length, end));
      if (typeof content !== "string") checkDeclaredEncoding(encoding, decoder.encoding as string);
      this.isVersion11 = version === "1.1";
      this.start = end + "?>".length;
    } catch (error) {
      throw placeIn(error, input, 0);
    }
  }

  /** The size of its replacement text, in bytes. */
  get size(): number {
    return this.#whole.end - this.start;
  }

  /** Its replacement text, checked, for the reader of DTDs. */
  get characters(): string {
    if (this.#characters !== undefined) return this.#characters;
    const input = this.open(undefined, DEFAULT_LIMITS);
    try {
      this.#characters = decodeRange(input, input.pos, input.end);
      return this.#characters;
    } catch (error) {
      throw placeIn(error, input, input.pos);
    }
  }

  /** A position of its own at the start of the replacement text. */
  open(entity: string | undefined, limits: Limits): Input {
    const input = new Input(limits);
    input.setBytes(this.#whole.bytes);
    input.text = this.#whole.text;
    input.end = this.#whole.end;
    input.lines = this.#whole.lines;
    input.pos = this.start;
    input.isFinal = true;
    input.entity = entity;
    return input;
  }
}

function checkSize(size: number): void {
  if (size <= MAX_SIZE) return;
  throw new XmlError(
    "XML_EXTERNAL_ENTITY",
    "an external entity cannot be over 500 MiB; split it into several",
  );
}

const decoded = /* @__PURE__ */ new WeakMap<ResolvedEntity, ExternalText>();

/** The same text for the same object, unless it needed a repair. */
export function textOf(resolved: ResolvedEntity, repair: boolean): ExternalText {
  try {
    const text = decoded.get(resolved) ?? new ExternalText(resolved, false);
    decoded.set(resolved, text);
    return text;
  } catch (error) {
    if (!repair) throw error;
    return new ExternalText(resolved, true);
  }
}
