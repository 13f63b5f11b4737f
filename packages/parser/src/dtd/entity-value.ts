import { XmlError } from "@x/receiver-core";
import { type Limits, overLimit } from "../options.ts";
import { checkName } from "../scan/name-rules.ts";
import { characterReference, referenceAt, referenceIfAt } from "../scan/references.ts";
import { TextBuilder } from "../scan/text-builder.ts";
import { Cursor, misplacedParameterEntity } from "./cursor.ts";
import type { Frame, Sources } from "./sources.ts";

const SPECIAL = /[%&]/g;

/**
 * [9] EntityValue, as replacement text: character references are replaced, parameter entities are included (§4.4.5),
 * and other references wait for use. It is `undefined` if a parameter entity in it cannot be read.
 */
export function* readEntityValue(
  sources: Sources,
  limits: Limits,
  allowsControls: boolean,
): Generator<void, string | undefined> {
  const { cursor: outer, placeOf } = sources.top;
  const start = outer.index + 1;
  const literal: Frame = {
    cursor: new Cursor(outer.literal("the entity's text"), undefined, outer.isExternal),
    placeOf: (index) => placeOf(start + index),
  };
  const text = new TextBuilder();
  let isWhole = true;
  sources.push(literal);
  for (;;) {
    const frame = sources.top;
    const { cursor } = frame;
    const from = cursor.index;
    SPECIAL.lastIndex = from;
    cursor.index = SPECIAL.test(cursor.text) ? SPECIAL.lastIndex - 1 : cursor.text.length;
    text.add(cursor.text.slice(from, cursor.index));
    if (text.length > limits.maxTokenSize)
      throw new XmlError(
        "XML_TOKEN_LIMIT",
        overLimit("the size of an entity's text", limits, "maxTokenSize"),
      );
    if (cursor.atEnd) {
      sources.pop();
      if (frame === literal) return isWhole ? text.take() : undefined;
    } else if (cursor.text[cursor.index] === "&") {
      const body = referenceAt(cursor.text, cursor.index);
      if (body[0] !== "#") checkName(body);
      text.add(body[0] === "#" ? characterReference(body, allowsControls) : `&${body};`);
      cursor.index += body.length + "&;".length;
    } else {
      if (!cursor.isExternal) throw misplacedParameterEntity();
      if (referenceIfAt(cursor.text, cursor.index) === undefined)
        throw new XmlError(
          "XML_BAD_REFERENCE",
          'this "%" starts no reference that ends in ";"; write it as &#37;',
        );
      cursor.index++;
      isWhole = (yield* sources.follow(true)) && isWhole;
    }
  }
}
