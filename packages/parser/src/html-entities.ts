import { characterEntities } from "character-entities";

/** HTML's named character references, for the parser's `entities` option. */
export const htmlEntities: Readonly<Record<string, string>> = characterEntities;
