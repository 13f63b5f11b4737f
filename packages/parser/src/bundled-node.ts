// For bundlers and transpilers, which cannot follow the `require` on first use that Node itself gets.
import { TextDecoder } from "@exodus/bytes/encoding.js";
import { characterEntities } from "character-entities";
import type * as Web from "./platform-web.ts";

// Not shared with platform-node.ts, since that would be one more file for each start to load.
export const byteString: typeof Web.byteString = (bytes, length) =>
  Buffer.from(bytes.buffer, bytes.byteOffset, length).toString("latin1");

export const legacyDecoder: typeof Web.legacyDecoder = (label, fatal) => new TextDecoder(label, { fatal });

export const htmlNames: typeof Web.htmlNames = () => characterEntities;
