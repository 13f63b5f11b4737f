import { type UnexpandedReference, XmlError } from "@x/receiver-core";
import type { Entity, NormalizedValue } from "../dtd/dtd.ts";
import { shorten } from "../input/bytes.ts";
import { overLimit } from "../options.ts";
import { type MendedReference, mendReference } from "../repair/references.ts";
import type { Kind } from "../repair/repairs.ts";
import type { Context } from "./context.ts";
import { openEntity, referenceAt, referenceIfAt, resolveReference } from "./references.ts";
import { TextBuilder } from "./text-builder.ts";

/** Where an attribute value stands: in a tag or in the DTD. */
export interface ValueSite {
  /** How many entities are open around it. */
  readonly entityDepth: number;
  readonly isIndirect: boolean;
  /** How far the input counts as read, for the expansion limit. */
  readonly readTo: number;
  /** Points the error that is about to be thrown at an index of the raw value. */
  blame(index: number): void;
  /** Throws if the entity had to be declared. */
  undeclared(name: string): void;
  /** Notes a repair at an index of the raw value. In the DTD there are none, since that is passed on as text. */
  readonly mend?: ((kind: Kind, index: number, message: string) => void) | undefined;
}

const SPECIAL = /[<&\t\n\r]/g;

/** §3.3.3: replaces references, and turns tabs and line ends into spaces. */
export function normalizeValue(context: Context, raw: string, site: ValueSite): NormalizedValue {
  const value = new TextBuilder();
  const outer: { text: string; index: number; entity: Entity }[] = [];
  let references: UnexpandedReference[] | undefined;
  let text = raw;
  let index = 0;
  let rawIndex = 0;
  try {
    for (;;) {
      SPECIAL.lastIndex = index;
      const special = SPECIAL.test(text) ? SPECIAL.lastIndex - 1 : text.length;
      if (special > index) value.add(text.slice(index, special));
      if (outer.length === 0) rawIndex = special;
      index = special + 1;
      if (value.length > context.limits.maxTokenSize) {
        const message = overLimit("the size of an expanded attribute value", context.limits, "maxTokenSize");
        throw new XmlError("XML_TOKEN_LIMIT", message);
      }
      const mended = site.mend && mendAt(context, text, special);
      if (mended) {
        site.mend?.(mended.kind, rawIndex, mended.message);
        value.add(mended.text);
        if (mended.further !== undefined) index = text.indexOf(";", special) + 1 + mended.further;
      } else if (special === text.length) {
        const finished = outer.pop();
        if (finished === undefined) return { value: value.take(), references };
        finished.entity.isOpen = false;
        ({ text, index } = finished);
      } else if (text[special] === "<") {
        throw lessThanInValue(outer.at(-1)?.entity.name);
      } else if (text[special] !== "&") {
        value.add(" ");
      } else {
        const name = referenceAt(text, special);
        const target = resolveReference(context, name, site.isIndirect);
        index += name.length + 1;
        if (typeof target === "string") {
          value.add(target);
        } else if (target === undefined) {
          site.undeclared(name);
          references ??= [];
          references.push({ name, offset: value.length });
          value.add(`&${name};`);
        } else if (target.text === undefined) {
          const message = `an attribute value cannot refer to the external entity &${shorten(name)};`;
          throw new XmlError("XML_BAD_REFERENCE", message);
        } else {
          openEntity(context, target, site.entityDepth + outer.length, site.readTo);
          outer.push({ text, index, entity: target });
          text = target.text;
          index = 0;
        }
      }
    }
  } catch (error) {
    site.blame(rawIndex);
    throw error;
  }
}

function mendAt(context: Context, text: string, index: number): MendedReference | undefined {
  if (text[index] === "<")
    return {
      kind: "LESS_THAN",
      text: "<",
      further: undefined,
      message: 'an attribute value cannot hold "<", and it is read as text',
    };
  if (text[index] !== "&") return undefined;
  const body = referenceIfAt(text, index);
  return mendReference(context, body, text, index + (body?.length ?? 0) + "&;".length);
}

export function lessThanInValue(entity?: string): XmlError {
  const cure = entity === undefined ? "write &lt;, or close the quote" : `&${shorten(entity)}; holds one`;
  return new XmlError("XML_BAD_ATTRIBUTE_VALUE", `an attribute value cannot hold "<"; ${cure}`);
}

function collapse(text: string): string {
  return text.replace(/ {2,}/g, " ");
}

/** §3.3.3: a value of a type other than CDATA loses its outer spaces, and its inner ones are merged. */
export function normalizeTokens({ value, references }: NormalizedValue): NormalizedValue {
  let from = 0;
  let offset = value.startsWith(" ") ? -1 : 0;
  const moved = references?.map((reference) => {
    offset += collapse(value.slice(from, reference.offset)).length;
    from = reference.offset;
    return { name: reference.name, offset };
  });
  return { value: collapse(value).replace(/^ | $/g, ""), references: moved };
}
