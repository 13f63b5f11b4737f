import type * as Web from "./platform-web.ts";

// Built-in modules are fetched, not imported: an import reads all their lazy exports, and start-up pays.
const { Buffer } = globalThis;

export const byteString: typeof Web.byteString = (bytes, length) =>
  Buffer.from(bytes.buffer, bytes.byteOffset, length).toString("latin1");

/** Many times as fast over a long stretch as that of `Uint8Array`. */
export const indexOfByte: typeof Web.indexOfByte = (bytes, byte, from) =>
  Buffer.prototype.indexOf.call(bytes, byte, from);

/** Node's own tables miss ISO-8859-16, much of code page 949 and Big5, and misread windows-1252. */
export const legacyDecoder: typeof Web.legacyDecoder = (label, fatal) => {
  const { TextDecoder } = load<typeof globalThis>("@exodus/bytes/encoding.js");
  return new TextDecoder(label, { fatal });
};

let names: ReturnType<typeof Web.htmlNames> | undefined;

export const htmlNames: typeof Web.htmlNames = () => {
  names ??= load<typeof import("character-entities")>("character-entities").characterEntities;
  return names;
};

export const codePages: typeof Web.codePages = () => ({
  ...load<Web.CodePages>("iconv-lite/encodings/sbcs-data-generated.js"),
  ...load<Web.CodePages>("iconv-lite/encodings/sbcs-data.js"),
});

function load<Module>(specifier: string): Module {
  // Jest's stand-in for `require` cannot load an ES module, so we ask the `process` outside its sandbox.
  const host: typeof process = process.getBuiltinModule("node:vm").runInThisContext("process");
  return host.getBuiltinModule("node:module").createRequire(import.meta.url)(specifier);
}
