import { copyString, type Location, type Receiver, XmlError } from "@x/receiver-core";
import type { XmlDecoder } from "../decoding/decoder.ts";
import { Dtd } from "../dtd/dtd.ts";
import { Externals } from "../external/externals.ts";
import { InputBuffer } from "../input/buffer.ts";
import type { Input } from "../input/input.ts";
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
  /** There is one if there is a resolver. */
  readonly externals: Externals | undefined;
  /** The document, or the innermost external entity that is open in content. An error is at its position. */
  file: Input;
  dtd: Dtd = new Dtd();
  /** Bytes of the external entities that have been read, each counted once. */
  externalInput = 0;
  /** Bytes that entities and attribute defaults have added so far. */
  expanded = 0;
  /** How many entities are open in content. */
  entityDepth = 0;
  readonly #warned = new Set<string>();

  constructor(receiver: Receiver, options: ParserOptions, decoder: XmlDecoder) {
    this.options = options;
    this.limits = resolveLimits(options);
    this.buffer = new InputBuffer(this.limits, options.systemId);
    this.file = this.buffer.input;
    const { resolveEntity } = options;
    this.externals = resolveEntity === undefined ? undefined : new Externals(this, resolveEntity);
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
    if (total <= expansionThreshold) return;
    if (total <= maxExpansionRatio * (this.buffer.absolute(readTo) + this.externalInput)) return;
    throw new XmlError(
      "XML_EXPANSION_LIMIT",
      `entities and attribute defaults expand to over ${maxExpansionRatio} times the input; ` +
        "if you trust the document, raise `maxExpansionRatio` or `expansionThreshold`",
    );
  }

  /** Gives each distinct warning once, up to a number that keeps memory bounded. */
  warn(code: string, message: string, location: Location | (() => Location)): void {
    const { onWarning } = this.options;
    if (onWarning === undefined || this.#warned.size >= MAX_WARNINGS || this.#warned.has(message)) return;
    this.#warned.add(copyString(message));
    onWarning(
      new XmlError(code, message, { location: typeof location === "function" ? location() : location }),
    );
  }
}
