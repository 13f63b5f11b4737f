import { type Attribute, type NamespaceMap, type NodeName, type Receiver, XmlError } from "@x/receiver-core";
import { GREATER_THAN, NAME_BYTE, SLASH, SPACE, shorten } from "../input/bytes.ts";
import { INCOMPLETE, type Input } from "../input/input.ts";
import type { LazyLocation } from "../input/lines.ts";
import { decodeRange, unexpected } from "../input/utf8.ts";
import { overLimit } from "../options.ts";
import { PrefixBinder } from "../repair/names.ts";
import { AttributeCollector, NO_ATTRIBUTES } from "./attributes.ts";
import type { Context } from "./context.ts";
import { NameCache, type NameEntry } from "./name-cache.ts";
import { resolveName } from "./namespaces.ts";
import { OpenElements } from "./open-elements.ts";
import { placed } from "./placed.ts";
import { ValueReader } from "./value-reader.ts";

/** Reads start and end tags, and sends their events. */
export class TagReader {
  readonly open: OpenElements = new OpenElements();
  readonly names: NameCache;
  /** A start tag that the input ended in. Its finished attributes are kept, and not read again. */
  unfinished: { readonly element: NameEntry; readonly location: LazyLocation } | undefined = undefined;
  /** How many elements were open when the innermost entity began. */
  floor = 0;
  readonly #context: Context;
  readonly #receiver: Receiver;
  readonly #attributes: AttributeCollector;
  readonly #values: ValueReader;
  readonly #binder: PrefixBinder | undefined;
  readonly #maxDepth: number;
  /** The name of the last tag, and whether that ended an element. */
  #previous: NameEntry | undefined = undefined;
  #previousHasEnded = false;

  constructor(context: Context) {
    this.#context = context;
    this.#receiver = context.receiver;
    this.#maxDepth = context.limits.maxDepth;
    this.#binder =
      context.repairs && new PrefixBinder(context.repairs, context.buffer, context.options.namePool);
    this.names = new NameCache(context);
    this.#attributes = new AttributeCollector(context, this.names);
    this.#values = new ValueReader(context, this.#attributes);
  }

  /** [40] STag or [44] EmptyElemTag */
  readStartTag(input: Input, start: number): number {
    this.names.trim();
    const previous = this.#previous;
    const guess = this.#previousHasEnded ? previous?.nextSibling : previous?.firstChild;
    const element = this.names.read(input, start + 1, guess);
    if (element === undefined)
      return missingName(input, start + 1, "a start tag", 'a name; write a plain "<" as &lt;');
    if (element !== guess && previous !== undefined) {
      if (this.#previousHasEnded) previous.nextSibling = element;
      else previous.firstChild = element;
    }
    const location = input.locate(start);
    const pos = start + 1 + element.size;
    if (
      input.bytes[pos] === GREATER_THAN &&
      element.attributeList === undefined &&
      this.#binder === undefined
    ) {
      input.tokenEnd = pos + 1;
      this.#startElement(element, NO_ATTRIBUTES, this.open.scope, location);
      return pos + 1;
    }
    this.#attributes.begin(element);
    return this.readAttributes(input, pos, element, location);
  }

  /** The rest of a start tag, from the white space before an attribute. */
  readAttributes(input: Input, from: number, element: NameEntry, location: LazyLocation): number {
    const { bytes } = input;
    const tagStart = input.pos;
    let pos = from;
    for (let previous = element; ; ) {
      let next = pos;
      if (bytes[next] === SPACE) next++;
      if (bytes[next] <= SPACE) next = input.skipSpace(pos);
      const isEmpty = bytes[next] === SLASH && bytes[next + 1] === GREATER_THAN;
      if (isEmpty || bytes[next] === GREATER_THAN) {
        input.pos = tagStart;
        input.tokenEnd = isEmpty ? next + 2 : next + 1;
        this.#finishStartTag(input, element, location, isEmpty);
        return isEmpty ? next + 2 : next + 1;
      }
      input.pos = next;
      const hasSpace = next > pos;
      const entry = hasSpace ? this.names.read(input, next, previous.nextAttribute) : undefined;
      if (entry === undefined) {
        next = missingAttribute(input, next, hasSpace);
      } else {
        previous.nextAttribute = entry;
        previous = entry;
        next = this.#values.read(input, entry, next + entry.size);
      }
      if (next === INCOMPLETE) {
        this.unfinished = { element, location };
        input.pos = pos;
        return INCOMPLETE;
      }
      pos = next;
    }
  }

  /** [42] ETag */
  readEndTag(input: Input, start: number): number {
    const { open } = this;
    const expected = open.names[open.depth - 1];
    let end = start + 2 + expected.size;
    if (!expected.isAt(input, start + 2) || input.bytes[end] !== GREATER_THAN) {
      end = this.#readUnusualEndTag(input, start, expected);
      if (end === INCOMPLETE) return INCOMPLETE;
    }
    if (open.depth === this.floor) refuseEndTag(input, start, open);
    input.tokenEnd = end + 1;
    this.#endElement(expected);
    return end + 1;
  }

  /** Tags have gone by that it has not read, so the last that it has is no guide to the next. */
  forgetPrevious(): void {
    this.#previous = undefined;
  }

  /** Ends an element that has no end tag. */
  endInnermost(): void {
    this.#endElement(this.open.names[this.open.depth - 1]);
  }

  #readUnusualEndTag(input: Input, start: number, expected: NameEntry): number {
    const nameEnd = input.skipName(start + 2);
    if (nameEnd === start + 2 || nameEnd === input.end)
      return unexpected(input, nameEnd, "an end tag", "a name");
    const name = decodeRange(input, start + 2, nameEnd);
    if (name !== expected.written) {
      const message = `</${shorten(name)}> does not match ${this.open.describe(input.lines)}; close that first, or fix the name`;
      input.fail(start, "XML_MISMATCHED_TAG", message);
    }
    const end = input.skipSpace(nameEnd);
    return input.bytes[end] === GREATER_THAN ? end : unexpected(input, end, "an end tag", '">"');
  }

  #finishStartTag(input: Input, element: NameEntry, location: LazyLocation, isEmpty: boolean): void {
    try {
      let scope = this.#attributes.scopeWithin(this.open.scope);
      if (this.#binder)
        scope = this.#binder.complete(scope, this.#attributes.prefixesWith(element), location);
      this.#startElement(element, this.#attributes.finish(scope, location), scope, location);
      if (isEmpty) this.#endElement(element);
      else if (location.lines !== input.lines) this.open.startedAt(location);
    } catch (error) {
      // The start of the tag may have left the buffer.
      throw placed(error, location);
    }
  }

  #endElement(element: NameEntry): void {
    this.#previous = element;
    this.#previousHasEnded = true;
    this.open.pop();
    this.#receiver.endElement();
  }

  #startElement(
    element: NameEntry,
    attributes: readonly Attribute[],
    scope: NamespaceMap,
    location: LazyLocation,
  ): void {
    const context = this.#context;
    if (this.open.depth >= this.#maxDepth) throw tooDeep(context);
    const name =
      element.scope === scope
        ? (element.resolved as NodeName)
        : resolveName(element, scope, context.options.namePool);
    this.open.push(element, scope, location.offset);
    this.#previous = element;
    this.#previousHasEnded = false;
    this.#receiver.startElement({
      name,
      attributes,
      namespaces: scope,
      type: "xs:untyped",
      location,
      properties: 0,
    });
  }
}

function tooDeep({ limits }: Context): XmlError {
  return new XmlError("XML_DEPTH_LIMIT", overLimit("the depth of elements", limits, "maxDepth"));
}

function refuseEndTag(input: Input, start: number, open: OpenElements): never {
  input.fail(
    start,
    "XML_UNBALANCED_ENTITY",
    `it closes ${open.describe(input.lines)}, which it did not open`,
  );
}

function missingName(input: Input, start: number, what: string, expected: string): number {
  return NAME_BYTE[input.bytes[start]] === 1
    ? input.needMore(what)
    : unexpected(input, start, what, expected);
}

function missingAttribute(input: Input, pos: number, hasSpace: boolean): number {
  if (input.bytes[pos] === SLASH) return unexpected(input, pos + 1, "a start tag", '">" after the "/"');
  if (hasSpace) return missingName(input, pos, "a start tag", 'an attribute, ">" or "/>"');
  return unexpected(input, pos, "a start tag", 'white space, ">" or "/>"');
}
