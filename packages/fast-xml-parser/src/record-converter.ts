import { isWhitespace, type StartTag, XmlError } from "@x/receiver-core";
import { type X2jOptions, XMLParser } from "fast-xml-parser";
import { LOSSLESS_OPTIONS } from "./options.ts";
import { namesOf } from "./record-path.ts";
import { DECODER, type RecordText, readsAncestors } from "./record-text.ts";
import { markAsContent, unmark } from "./stand-ins.ts";

/** Runs fast-xml-parser on one record after another. */
export class RecordConverter {
  readonly #options: X2jOptions;
  readonly #parser: XMLParser;
  readonly #dropsIndentation: boolean;
  /** The record's ancestors that `updateTag` has yet to see. */
  #ancestorsDue = 0;
  /** Kept under `stopNodes`, where nothing is scrambled: the elements that were taken apart as mixed content. */
  #parsedAsMixed: Set<string> | undefined;

  constructor(options: X2jOptions) {
    const { updateTag, tagValueProcessor, stopNodes, entityDecoder } = options;
    const own = { maxNestedTags: Infinity, ...options, entityDecoder: entityDecoder ?? DECODER };
    if (readsAncestors(options)) {
      own.updateTag = (name, path, attributes) => {
        const result = updateTag ? updateTag.call(own, name, path, attributes) : name;
        // An ancestor's attributes are for callbacks only; in the result they could displace the record.
        if (this.#ancestorsDue-- > 0) for (const key of Object.keys(attributes)) delete attributes[key];
        return result;
      };
    }
    if (stopNodes?.length) {
      this.#parsedAsMixed = new Set();
      own.tagValueProcessor = (name, value, path, hasAttributes, isLeaf) => {
        if (!isLeaf && !isWhitespace(value)) this.#parsedAsMixed?.add(name);
        return tagValueProcessor
          ? tagValueProcessor.call(own, name, value, path, hasAttributes, isLeaf)
          : value;
      };
    }
    this.#options = options;
    this.#parser = new XMLParser(own);
    this.#dropsIndentation =
      tagValueProcessor === LOSSLESS_OPTIONS.tagValueProcessor && options.trimValues === false;
  }

  /** The object for a whole record; `undefined` if `updateTag` dropped it or an ancestor. */
  convert(record: RecordText): unknown {
    const breaks = this.#dropsIndentation ? record.content.contentBreaks : [];
    const xml = breaks.length > 0 ? markAsContent(record.text, breaks) : record.text;
    this.#ancestorsDue = record.ancestorCount;
    this.#parsedAsMixed?.clear();
    try {
      let value: unknown = this.#parser.parse(xml);
      if (record.hasDisguises || breaks.length > 0) value = unmark(value);
      for (let depth = 0; depth < record.ancestorCount; depth++) value = onlyChild(value);
      return value;
    } catch (cause) {
      const problem = cause instanceof Error ? cause.message : String(cause);
      throw new XmlError("XML_BAD_RECORD", `fast-xml-parser cannot convert this record: ${problem}`, {
        cause,
      });
    }
  }

  /** An element of the record just converted whose text has lost its place among its children. */
  scrambledIn(record: RecordText): StartTag | undefined {
    if (this.#options.preserveOrder) return undefined;
    return record.content.interleaved.find(
      (tag) => this.#parsedAsMixed?.has(namesOf(tag, this.#options)[1]) ?? true,
    );
  }
}

/** Steps into an ancestor, in either of fast-xml-parser's shapes. There is nothing if `updateTag` dropped it. */
function onlyChild(wrapper: unknown): unknown {
  const isOrdered = Array.isArray(wrapper);
  const [inside] = Object.values((isOrdered ? wrapper[0] : wrapper) ?? {});
  const child = Array.isArray(inside) && !isOrdered ? inside[0] : inside;
  return typeof child === "object" && Object.keys(child ?? {}).length > 0 ? child : undefined;
}
