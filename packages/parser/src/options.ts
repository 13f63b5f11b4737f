import { type NameCoder, XmlError } from "@x/receiver-core";

/** What a document may cost. Each is a positive number, and `Infinity` lifts it. */
export interface Limits {
  /** Elements inside one another. */
  readonly maxDepth: number;
  /** Attributes on one element; and, counted apart, its namespace declarations. */
  readonly maxAttributes: number;
  /** UTF-8 bytes in one name, attribute value, comment, processing instruction or DOCTYPE. */
  readonly maxTokenSize: number;
  /** Entities inside one another. */
  readonly maxEntityDepth: number;
  /** How many times the input so far entities and attribute defaults may add, once past the threshold. */
  readonly maxExpansionRatio: number;
  /** Bytes that entities and attribute defaults may add before the ratio applies. */
  readonly expansionThreshold: number;
}

/** The limits of a parser that is given none. */
export const DEFAULT_LIMITS: Limits = {
  maxDepth: 10_000,
  maxAttributes: 10_000,
  maxTokenSize: 64 * 1024 * 1024,
  maxEntityDepth: 64,
  maxExpansionRatio: 100,
  expansionThreshold: 8 * 1024 * 1024,
};

/** An external subset or entity that a document refers to. */
export interface EntityRequest {
  /** As it is written. */
  readonly systemId: string;
  readonly publicId: string | undefined;
  /** The `systemId` of the document or entity that holds the declaration. */
  readonly base: string | undefined;
  readonly kind: "subset" | "parameter" | "general";
}

/** What a resolver has found. Hand back the same object for the same content, and it is not decoded again. */
export interface ResolvedEntity {
  /** Its name in locations, and the base of what it declares. */
  readonly systemId: string;
  /** A string is text already, whatever encoding it declares. */
  readonly content: Uint8Array | string;
}

/** How to read a document. */
export interface ParserOptions extends Partial<Limits> {
  /** The name of the input in locations and errors. Nothing is opened because of it. */
  readonly systemId?: string | undefined;
  /** Stops the parser: its receiver is aborted and the signal's reason is thrown. */
  readonly signal?: AbortSignal | undefined;
  /** Names and namespace bindings come coded in this pool. */
  readonly namePool?: NameCoder | undefined;
  /** Told of references that cannot be expanded, and of repairs. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
  /** Read bytes in this encoding, whatever the document declares. A byte-order mark still wins. */
  readonly encoding?: string | undefined;
  /** Plain text for entities that the document does not declare, such as `htmlEntities`. */
  readonly entities?: Readonly<Record<string, string>> | undefined;
  /** Supplies external subsets and entities. `undefined` leaves one unread, as all are without this option. */
  readonly resolveEntity?:
    | ((request: EntityRequest) => ResolvedEntity | undefined | PromiseLike<ResolvedEntity | undefined>)
    | undefined;
  /** Accept white space before the XML declaration. */
  readonly allowLeadingWhitespace?: boolean | undefined;
  /** Read flawed input where it has one plausible reading, with a warning for each repair. */
  readonly repair?: boolean | undefined;
  /** Give each event's location its `source`, so that a serializer with `preserve` can write it back as it was. */
  readonly preserve?: boolean | undefined;
  /** Accept documents one after another, each with its own `startDocument` and `endDocument`. */
  readonly multipleDocuments?: boolean | undefined;
}

export function resolveLimits(options: ParserOptions): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const value = options[name] ?? limits[name];
    if (typeof value !== "number" || !(value > 0)) {
      throw new XmlError("XML_BAD_OPTION", `\`${name}\` must be a positive number, not ${String(value)}`);
    }
    limits[name] = value;
  }
  return limits;
}

/** The message of a limit's error. */
export function overLimit(what: string, limits: Limits, option: keyof Limits): string {
  return `${what} is over the limit of ${limits[option]}; if you trust the document, raise \`${option}\``;
}
