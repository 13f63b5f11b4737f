import { copyLocation, type Location, UNKNOWN_LOCATION } from "./location.ts";

/** The part of an input line that surrounds an error. */
export interface Excerpt {
  /** The text just before the error. */
  readonly before: string;
  /** The text from the error on, as far as it had been read. */
  readonly after: string;
}

/** What an {@link XmlError} carries besides its code and message. */
export interface XmlErrorOptions {
  /** Left out, the parser fills in the token that it was reading. */
  readonly location?: Location | undefined;
  readonly cause?: unknown;
}

const BRAND = /* @__PURE__ */ Symbol.for("xmlpipe.XmlError");

/** The one error class of xmlpipe. Branch on `code`, which is stable; messages may improve. */
export class XmlError extends Error {
  override readonly name: string = "XmlError";
  readonly code: string;
  location: Location;
  /** Set by the parser when the offending line is still at hand. */
  declare excerpt?: Excerpt | undefined;

  constructor(code: string, message: string, options: XmlErrorOptions = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.location = copyLocation(options.location ?? UNKNOWN_LOCATION);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** `path:line:column: message`, with the parts that are known. */
  override toString(): string {
    const { systemId, line, column } = this.location;
    const place = [systemId, ...(line > 0 ? [line, column] : [])].filter((part) => part !== undefined);
    return place.length > 0 ? `${place.join(":")}: ${this.message}` : this.message;
  }
}

// A plugin may bring its own copy of this package, and `instanceof` must still know its errors.
Object.defineProperty(XmlError, Symbol.hasInstance, {
  value(this: object & { prototype: object }, value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    return this === XmlError ? BRAND in value : Object.prototype.isPrototypeOf.call(this.prototype, value);
  },
});

/** What to throw where a result would be wrong without the content of an unexpanded entity. */
export function unexpandedEntityError(name: string, location?: Location): XmlError {
  return new XmlError(
    "XML_UNEXPANDED_ENTITY",
    `the content of &${name}; is unknown, because nothing that was read gives its text; ` +
      "read external entities and DTDs with `resolveEntity`, or declare it in the document's own DOCTYPE",
    { location },
  );
}
