import { characterEntities } from "character-entities";

/**
 * HTML's named character references, for the parser's `entities` option. They are a guess, so they give way where
 * a parameter entity was left unread, which may declare the same names. A copy, `{ ...htmlEntities }`, never does.
 */
export const htmlEntities: Readonly<Record<string, string>> = Object.defineProperty(
  { ...characterEntities },
  Symbol.for("xmlpipe.guessedEntities"),
  { value: true },
);
