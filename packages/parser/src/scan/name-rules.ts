import { isNCName, XmlError } from "@x/receiver-core";
import { describeCharacter, shorten } from "../input/bytes.ts";
import { advice } from "../repair/repairs.ts";

/** [7] Nmtoken */
export function isNameToken(text: string): boolean {
  return text !== "" && isNCName(`_${text.replaceAll(":", "_")}`);
}

/** [5] Name */
export function checkName(name: string): void {
  if (isNCName(name.replaceAll(":", "_"))) return;
  let problem = `start with ${describeCharacter(name.codePointAt(0) as number)}`;
  for (const character of name) {
    if (isNameToken(character)) continue;
    problem = `hold ${describeCharacter(character.codePointAt(0) as number)}`;
    break;
  }
  throw new XmlError("XML_BAD_NAME", `"${shorten(name)}" is not a name: a name cannot ${problem}`);
}

/** Namespaces §7: the names of entities, notations and processing instructions have no colon. */
export function checkColonlessName(name: string, what: string): void {
  if (isNCName(name)) return;
  checkName(name);
  throw new XmlError("XML_BAD_NAME", `the name of ${what} cannot hold a colon, but "${shorten(name)}" does`);
}

/** Namespaces [7] QName */
export function splitQualifiedName(name: string): [prefix: string, localName: string] {
  const colon = name.indexOf(":");
  const prefix = colon < 0 ? "" : name.slice(0, colon);
  const localName = name.slice(colon + 1);
  if (isNCName(localName) && (colon < 0 || isNCName(prefix))) return [prefix, localName];
  checkName(name);
  throw new XmlError(
    "XML_BAD_NAME",
    `"${shorten(name)}" is not a qualified name: it may have one colon, between a prefix and a local name${advice('puts "_" for the others')}`,
  );
}

/** [17] PITarget */
export function checkTarget(target: string): void {
  checkColonlessName(target, "a processing instruction");
  if (target.length !== 3 || target.toLowerCase() !== "xml") return;
  throw new XmlError(
    "XML_BAD_DECLARATION",
    target === "xml"
      ? "an XML declaration may stand only at the very start; remove this one, or what comes before it"
      : `"<?${target}" is reserved; an XML declaration is written "<?xml"`,
  );
}
