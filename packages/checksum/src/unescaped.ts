import { type Location, qualifiedName, ReceiverOption, type StartTag, XmlError } from "@x/receiver-core";

const { DISABLE_ESCAPING, NO_SPECIAL_CHARACTERS, USE_CDATA } = ReceiverOption;

/**
 * Refuses a piece of text that is written as it is, and would not be read back so.
 * @param before The end of the text before it.
 */
export function checkText(
  text: string,
  before: string,
  location: Location | undefined,
  properties: number,
): void {
  const isUnescaped =
    properties & DISABLE_ESCAPING ||
    (properties & (NO_SPECIAL_CHARACTERS | USE_CDATA)) === NO_SPECIAL_CHARACTERS;
  if (!isUnescaped) return;
  const special = /[<&\r]/.exec(text) ?? /\]\]>/.exec(before.slice(-2) + text);
  if (special) throw unverifiable("text", special[0], location);
}

/** The same for the attribute values of a tag. */
export function checkAttributes({ attributes, location }: StartTag): void {
  for (let i = 0; i < attributes.length; i++) {
    const { name, value, properties } = attributes[i];
    const special = properties & DISABLE_ESCAPING && /[<&\t\n\r]/.exec(value);
    if (special) throw unverifiable(`the value of ${qualifiedName(name)}`, special[0], location);
  }
}

function unverifiable(what: string, special: string, location: Location | undefined): XmlError {
  return new XmlError(
    "XML_BAD_STAMP",
    `${what} is to be written with ${JSON.stringify(special)} unescaped, so a stamp over it would not verify; ` +
      "let it be escaped, or stamp the written document",
    { location },
  );
}
