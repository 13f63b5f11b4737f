import { isNCName } from "@x/receiver-core";
import { htmlNames } from "#platform";
import { predefinedEntity } from "../dtd/predefined.ts";
import { shorten } from "../input/bytes.ts";
import type { Context } from "../scan/context.ts";
import { codeOfReference, mayBeReferredTo } from "../scan/references.ts";
import type { Kind } from "./repairs.ts";

/** What a flawed reference is read as. */
export interface MendedReference {
  readonly kind: Kind;
  readonly text: string;
  /** How many units after its ";" go with it; `undefined` if only its "&" is taken. */
  readonly further: number | undefined;
  readonly message: string;
}

const NEXT_REFERENCE = /&(#[0-9]+|#x[0-9a-fA-F]+);/y;
const UNFINISHED_REFERENCE = /(&(#x?[0-9a-fA-F]*)?)?$/y;

const isHighSurrogate = (code = 0): boolean => code >= 0xd800 && code < 0xdc00;

/** Whether text yet to come after `index` may hold the other half of a reference's pair. */
export function awaitsPartner(body: string | undefined, text: string, index: number): boolean {
  UNFINISHED_REFERENCE.lastIndex = index;
  return body !== undefined && isHighSurrogate(codeOfReference(body)) && UNFINISHED_REFERENCE.test(text);
}

/**
 * The repair of a reference, unless it needs none.
 * @param body What stands between its "&" and its ";", if it has both.
 * @param index Where `text` goes on after that.
 */
export function mendReference(
  context: Context,
  body: string | undefined,
  text: string,
  index: number,
): MendedReference | undefined {
  if (body === undefined) return asText('this "&" starts no reference');
  const code = codeOfReference(body);
  if (code !== undefined)
    return mayBeReferredTo(code, context.dtd.allowsControls)
      ? undefined
      : mendCharacter(body, code, text, index);
  if (!isNCName(body)) return asText(`&${shorten(body)}; is no reference`);
  const { dtd, options } = context;
  const isKnown = predefinedEntity(body) !== undefined || dtd.generalEntity(body) !== undefined;
  const mayBeDeclared = !dtd.declaresEveryEntity && !dtd.isReadFromOutside;
  if (isKnown || mayBeDeclared || Object.hasOwn(options.entities ?? {}, body)) return undefined;
  if (dtd.skippedEntities.has(body)) return asText(`&${shorten(body)}; is declared in the skipped DOCTYPE`);
  const names = htmlNames();
  if (!Object.hasOwn(names, body)) return asText(`&${shorten(body)}; is not declared`);
  return {
    kind: "ENTITY",
    text: names[body],
    further: 0,
    message: `&${body}; is not declared, and is read as in HTML`,
  };
}

function asText(problem: string): MendedReference {
  return { kind: "AMPERSAND", text: "&", further: undefined, message: `${problem}, and is read as text` };
}

function mendCharacter(body: string, code: number, text: string, index: number): MendedReference {
  NEXT_REFERENCE.lastIndex = index;
  const [next = "", nextBody = ""] = (isHighSurrogate(code) && NEXT_REFERENCE.exec(text)) || [];
  const low = codeOfReference(nextBody) ?? 0;
  const written = shorten(`&${body};`);
  if (low < 0xdc00 || low > 0xdfff) {
    const message = `${written} is not a character that XML allows, and is read as U+FFFD`;
    return { kind: "CHARACTER", text: "\uFFFD", further: 0, message };
  }
  const message = `${written}${shorten(next)} are halves of one character, and are read as that`;
  return { kind: "SURROGATES", text: String.fromCharCode(code, low), further: next.length, message };
}
