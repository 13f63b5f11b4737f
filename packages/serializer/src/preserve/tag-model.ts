import {
  type Attribute,
  type NodeName,
  qualifiedName,
  ReceiverOption,
  type SourceText,
  type StartTag,
} from "@x/receiver-core";
import { withoutMarks } from "./page.ts";

/** An attribute or namespace declaration, in the parts that it was written in. */
export interface Slot {
  readonly space: string;
  readonly written: string;
  /** The name without marks. */
  readonly name: string;
  readonly equals: string;
  readonly quote: string;
  readonly value: string;
}

/** A start tag, in the parts that it was written in. */
export interface TagModel {
  readonly name: string;
  readonly slots: readonly Slot[];
  /** The white space before its ">" or "/>". */
  readonly space: string;
}

const SLOT = /([ \t\r\n]+)([^ \t\r\n=]+)([^"']*)(?:"([^"]*)"|'([^']*)')/y;

export function readTag(written: string): TagModel {
  const name = (/^<([^ \t\r\n/>]+)/.exec(written) as string[])[1];
  const slots: Slot[] = [];
  let end = 1 + name.length;
  for (SLOT.lastIndex = end; ; end = SLOT.lastIndex) {
    const [, space, attribute, equals, double, single] = SLOT.exec(written) ?? [];
    if (space === undefined) break;
    const quote = double === undefined ? "'" : '"';
    slots.push({
      space,
      written: attribute,
      name: withoutMarks(attribute),
      equals,
      quote,
      value: double ?? single,
    });
  }
  return { name, slots, space: withoutMarks(written.slice(end)).replace(/\/?>$/, "") };
}

/** The quote of a tag's last attribute or declaration. The tag is decoded only if a mark may be in the way. */
export function lastQuoteOf(source: SourceText): '"' | "'" {
  const { bytes, start, end } = source;
  let at = end - (isEmptyTag(source) ? 3 : 2);
  while (at > start && bytes[at] <= 0x20) at--;
  if (bytes[at] < 0x80) return bytes[at] === 0x27 ? "'" : '"';
  return readTag(source.toString()).slots.at(-1)?.quote === "'" ? "'" : '"';
}

export function isEmptyTag({ bytes, end }: SourceText): boolean {
  return bytes[end - 2] === 0x2f;
}

export function isSameName(a: NodeName, b: NodeName): boolean {
  return a === b || (a.uri === b.uri && qualifiedName(a) === qualifiedName(b));
}

export function isSameValue(a: Attribute, b: Attribute): boolean {
  return a === b || (a.value === b.value && !(a.properties & ReceiverOption.DISABLE_ESCAPING));
}

/** Whether a tag is the one that its source was read as. */
export function isSameTag(source: SourceText, tag: StartTag): boolean {
  const old = source.value as StartTag;
  if (old === tag) return true;
  if (source.kind !== "start-tag" || old.namespaces !== tag.namespaces || !isSameName(old.name, tag.name))
    return false;
  return (
    old.attributes.length === tag.attributes.length &&
    tag.attributes.every(
      (it, i) => isSameName(it.name, old.attributes[i].name) && isSameValue(it, old.attributes[i]),
    )
  );
}
