import { type Location, XmlError } from "@x/receiver-core";
import type { Entity } from "../dtd/dtd.ts";
import { fullSizeOf } from "../dtd/full-size.ts";
import { predefinedEntity } from "../dtd/predefined.ts";
import { isXmlCharacter, shorten } from "../input/bytes.ts";
import { overLimit } from "../options.ts";
import { advice } from "../repair/repairs.ts";
import type { Context } from "./context.ts";
import { checkColonlessName } from "./name-rules.ts";

export function bareAmpersand(): XmlError {
  return new XmlError(
    "XML_BAD_REFERENCE",
    `this "&" starts no reference that ends in ";"; write it as &amp;${advice("reads it as text")}`,
  );
}

const REFERENCE_BODY = /#?[-.:\w\x80-\uffff]+;/y;

/** What stands between the "&" or "%" at `index` and its ";". */
export function referenceAt(text: string, index: number): string {
  const body = referenceIfAt(text, index);
  if (body === undefined) throw bareAmpersand();
  return body;
}

export function referenceIfAt(text: string, index: number): string | undefined {
  REFERENCE_BODY.lastIndex = index + 1;
  return REFERENCE_BODY.test(text) ? text.slice(index + 1, REFERENCE_BODY.lastIndex - 1) : undefined;
}

/** The number in a character reference, if that is what it is. */
export function codeOfReference(body: string): number | undefined {
  if (!/^#(?:[0-9]+|x[0-9a-fA-F]+)$/.test(body)) return undefined;
  return body[1] === "x" ? Number.parseInt(body.slice(2), 16) : Number(body.slice(1));
}

/** WFC: Legal Character. XML 1.1 adds the control characters, but for NUL. */
export function mayBeReferredTo(code: number, allowsControls: boolean): boolean {
  return isXmlCharacter(code) || (allowsControls && code > 0 && code < 0x20);
}

/** [66] CharRef, without its "&" and ";". */
export function characterReference(body: string, allowsControls = false): string {
  const code = codeOfReference(body);
  if (code === undefined) {
    const message = `&${shorten(body)}; is not a character reference; they look like &#233; or &#xE9;`;
    throw new XmlError("XML_BAD_REFERENCE", message + advice("reads it as text"));
  }
  if (mayBeReferredTo(code, allowsControls)) return String.fromCodePoint(code);
  const reading =
    code >= 0xd800 && code < 0xdc00 ? "joins it to its other half, if that follows" : "reads it as U+FFFD";
  const message = `&${shorten(body)}; is not a character that XML allows; remove it${advice(reading)}`;
  throw new XmlError("XML_BAD_CHARACTER", message);
}

/**
 * [67] Reference, without its "&" and ";": its plain text, its entity, or `undefined` if it is not declared.
 * @param isIndirect Whether the reference stands inside a parameter entity.
 */
export function resolveReference(
  context: Context,
  body: string,
  isIndirect = false,
): string | Entity | undefined {
  if (body[0] === "#") return characterReference(body, context.dtd.allowsControls);
  const predefined = predefinedEntity(body);
  if (predefined !== undefined) return predefined;
  const entity = context.dtd.generalEntity(body);
  if (entity === undefined) {
    checkColonlessName(body, "an entity");
    return suppliedText(context, body);
  }
  if (entity.isUnparsed) {
    const message = `&${shorten(body)}; is an unparsed entity; it can only be named in an attribute's value`;
    throw new XmlError("XML_BAD_REFERENCE", message);
  }
  if (entity.isIndirect && context.dtd.isStandalone && !isIndirect) {
    const where = entity.isFromOutside ? "outside the document" : "inside a parameter entity";
    const message = `&${shorten(body)}; is declared ${where}; remove standalone="yes"`;
    throw new XmlError("XML_UNDECLARED_ENTITY", message);
  }
  return entity;
}

const GUESSED = /* @__PURE__ */ Symbol.for("xmlpipe.guessedEntities");

/** What the `entities` option has for a name that the document does not declare. */
function suppliedText(context: Context, name: string): string | undefined {
  const { options, dtd, file } = context;
  const { entities } = options;
  if (entities === undefined || !Object.hasOwn(entities, name)) return undefined;
  if (dtd.unread === "nothing" || dtd.isStandalone || !(GUESSED in entities)) return entities[name];
  if (dtd.unread === "parameter-entity") return undefined;
  const message = `&${name}; is read as in HTML, but the external DTD is unread and may declare it otherwise`;
  context.warn("XML_GUESSED_ENTITY", message, file.locate(file.pos));
  return entities[name];
}

export function undeclaredEntity(name: string): XmlError {
  return new XmlError(
    "XML_UNDECLARED_ENTITY",
    `the entity &${shorten(name)}; is not declared, and XML itself has only &lt; &gt; &amp; &quot; &apos;; ` +
      "write the character itself, declare it, or read HTML's names with `entities: htmlEntities`",
  );
}

/**
 * @param reference As it is written, with its "&" or "%".
 * @param isUndeclared Whether nothing is unread that could declare it.
 */
export function warnUnexpanded(
  context: Context,
  reference: string,
  location: Location | (() => Location),
  isUndeclared: boolean,
): void {
  let reason = "external entities and DTDs are read only with `resolveEntity`";
  if (context.externals)
    reason = isUndeclared
      ? "the DTD does not declare it"
      : "`resolveEntity` did not supply it or its declaration";
  const message = `${shorten(reference)}; is left unexpanded, because ${reason}`;
  context.warn("XML_UNEXPANDED_ENTITY", message, location);
}

/**
 * Marks an entity as being expanded, within the limits.
 * @param depth How many entities are open around it.
 */
export function openEntity(context: Context, entity: Entity, depth: number, readTo?: number): void {
  if (entity.isOpen) {
    throw new XmlError("XML_RECURSIVE_ENTITY", `the entity "${shorten(entity.name)}" refers to itself`);
  }
  if (depth >= context.limits.maxEntityDepth) {
    throw new XmlError(
      "XML_ENTITY_DEPTH_LIMIT",
      overLimit("entity nesting", context.limits, "maxEntityDepth"),
    );
  }
  context.chargeExpansion(entity.size, fullSizeOf(entity, context.dtd, 0), readTo);
  entity.isOpen = true;
}
