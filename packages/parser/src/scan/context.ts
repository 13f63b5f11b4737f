import { copyString, type Location, type Receiver, XmlError } from "@x/receiver-core";
import type { XmlDecoder } from "../decoding/decoder.ts";
import { Dtd } from "../dtd/dtd.ts";
import { InputBuffer } from "../input/buffer.ts";
import { type Limits, type ParserOptions, resolveLimits } from "../options.ts";
import { Repairs } from "../repair/repairs.ts";
import { Annotator } from "../source/annotator.ts";

const MAX_WARNINGS = 1000;

/** What the parts of one parser share. */
export class Context {
  readonly receiver: Receiver;
  /** Under `preserve`, it is the receiver, and stands in front of the one that was given. */
  readonly annotator: Annotator | undefined;
  readonly options: ParserOptions;
  readonly limits: Limits;
  readonly buffer: InputBuffer;
  readonly repairs: Repairs | undefined;
  dtd: Dtd = new Dtd();
  /** Bytes that entities and attribute defaults have added so far. */
  expanded = 0;
  /** How many entities are open in content. */
  entityDepth = 0;
  readonly #warned = new Set<string>();

  constructor(receiver: Receiver, options: ParserOptions, decoder: XmlDecoder) {
    this.options = options;
    this.limits = resolveLimits(options);
    this.buffer = new InputBuffer(this.limits, options.systemId);
    this.repairs = options.repair ? new Repairs(this.buffer, options.onWarning) : undefined;
    this.buffer.input.repairs = this.repairs;
    this.annotator = options.preserve ? new Annotator(receiver, this, decoder) : undefined;
    this.receiver = this.annotator ?? receiver;
  }

  /**
   * Counts `size` added bytes against the input that has been read up to the current token.
   * @param foreseen How much is sure to be added in all, so that a bomb is refused before it goes off.
   */
  chargeExpansion(size: number, foreseen: number = size, readTo: number = this.buffer.input.pos): void {
    const total = this.expanded + foreseen;
    this.expanded += size;
    const { expansionThreshold, maxExpansionRatio } = this.limits;
    if (total <= expansionThreshold || total <= maxExpansionRatio * this.buffer.absolute(readTo)) return;
    throw new XmlError(
      "XML_EXPANSION_LIMIT",
      `entities and attribute defaults expand to over ${maxExpansionRatio} times the input; ` +
        "if you trust the document, raise `maxExpansionRatio` or `expansionThreshold`",
    );
  }

  /** Gives each distinct warning once, up to a number that keeps memory bounded. */
  warn(code: string, message: string, location: Location): void {
    const { onWarning } = this.options;
    if (onWarning === undefined || this.#warned.size >= MAX_WARNINGS || this.#warned.has(message)) return;
    this.#warned.add(copyString(message));
    onWarning(new XmlError(code, message, { location }));
  }
}
