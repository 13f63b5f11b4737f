import { XmlError } from "@x/receiver-core";

const REPAIR = / \(`repair` [^`]*$/;
const STRAY = /^(the byte \w+ is not valid UTF-8).*/;

/** A repaired file is not the one that was stamped, so a check of that is not to advise it. */
export function dropRepairAdvice(error: unknown): void {
  if (error instanceof XmlError) error.message = error.message.replace(REPAIR, "");
}

/**
 * A stray byte in UTF-8 calls for `repair`, which would garble a legacy encoding, and the other way round. The parser
 * judges by what came before the byte, so that chunks do not matter. The whole of its chunk tells more.
 */
export function adviseOnBytes(error: unknown, chunk: Uint8Array): void {
  if (!(error instanceof XmlError) || !STRAY.test(error.message)) return;
  const beyondAscii = new TextDecoder().decode(chunk).match(/[^\0-\x7f]/gu) ?? [];
  const strays = beyondAscii.filter((it) => it === "\uFFFD").length;
  const sound = beyondAscii.length - strays;
  if (sound > 0 && sound >= strays)
    error.message = error.message.replace(
      STRAY,
      "$1, which other text here is (`repair` reads it as U+FFFD)",
    );
  else if (strays > 3 && REPAIR.test(error.message))
    error.message = error.message.replace(
      STRAY,
      "$1, nor is much else here; name the file's encoding with `encoding`",
    );
}
