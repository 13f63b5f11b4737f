/// <reference path="./iconv-tables.d.ts" />
// For bundlers and transpilers, which cannot follow the `require` on first use that Node itself gets.
import { TextDecoder } from "@exodus/bytes/encoding.js";
import { characterEntities } from "character-entities";
// Only its tables are taken, since the rest requires Node's modules in a way that an ESM bundle cannot.
import ownPages from "iconv-lite/encodings/sbcs-data.js";
import generatedPages from "iconv-lite/encodings/sbcs-data-generated.js";
import type * as Web from "./platform-web.ts";

// Not shared with platform-node.ts, since that would be one more file for each start to load.
export const byteString: typeof Web.byteString = (bytes, length) =>
  Buffer.from(bytes.buffer, bytes.byteOffset, length).toString("latin1");

export const indexOfByte: typeof Web.indexOfByte = (bytes, byte, from) =>
  Buffer.prototype.indexOf.call(bytes, byte, from);

export const legacyDecoder: typeof Web.legacyDecoder = (label, fatal) => new TextDecoder(label, { fatal });

export const htmlNames: typeof Web.htmlNames = () => characterEntities;

export const codePages: typeof Web.codePages = () => ({ ...generatedPages, ...ownPages });
