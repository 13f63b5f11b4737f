import { describeByte } from "../decoding/codecs.ts";
import { advice } from "../repair/repairs.ts";
import { describeCharacter, STRAY_BYTE } from "./bytes.ts";
import type { Input } from "./input.ts";

export const REPLACEMENT = 0xfffd;

/** Refuses a character that XML forbids, or notes its repair. */
export function meetIllegal(input: Input, offset: number, code: number): void {
  const problem = (): string => `${describeCharacter(code)} is not allowed in XML`;
  if (input.repairs)
    input.repairs.change("CHARACTER", input, offset, () => `${problem()}, and is read as U+FFFD`);
  else
    input.fail(
      offset,
      "XML_BAD_CHARACTER",
      `${problem()}, even as a reference; remove it${advice("reads it as U+FFFD")}`,
    );
}

/** Whether the document ends inside the character that starts at `offset`. In an entity, those are bad bytes. */
export function isCutAt({ bytes, end, isFinal, entity }: Input, offset: number): boolean {
  if (entity !== undefined) return false;
  const length = lengthOf(bytes[offset]);
  return isFinal && length > 1 && offset + length > end && offset + soundLength(bytes, offset) >= end;
}

/**
 * Refuses bytes that are no UTF-8, or notes their repair and tells how many are to go.
 * @param start Where the run of text starts that they are in.
 */
export function meetMalformed(input: Input, offset: number, start: number): number {
  const { bytes, repairs } = input;
  const isCut = isCutAt(input, offset);
  if (repairs) {
    const what = (): string =>
      bytes[offset] === STRAY_BYTE ? "what stands here" : describeByte(bytes[offset]);
    if (isCut) repairs.isTokenChanged = true;
    else repairs.change("BYTES", input, offset, () => `${what()} is no character, and is read as U+FFFD`);
    return soundLength(bytes, offset);
  }
  if (isCut) input.fail(offset, "XML_TRUNCATED", "the input ends inside a UTF-8 character; is it cut short?");
  // In a legacy encoding every letter beyond ASCII would be a stray byte, and a repair would garble them all.
  const cure =
    input.hasShownUtf8 || bytes.subarray(start, offset).some((byte) => byte >= 0x80)
      ? `, which other text here is${advice("reads it as U+FFFD")}`
      : "; if the file is Latin-1, windows-1252 or another legacy encoding, say so in its XML declaration or set `encoding`";
  return input.fail(offset, "XML_BAD_BYTES", `${describeByte(bytes[offset])} is not valid UTF-8${cure}`);
}

function lengthOf(lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return 1;
  return lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** How many bytes could be the start of one character; at least one. Unicode calls them a maximal subpart. */
function soundLength(bytes: Uint8Array, offset: number): number {
  const lead = bytes[offset];
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[offset + 1] < least || bytes[offset + 1] > most) return 1;
  let length = 1;
  while (length < lengthOf(lead) && bytes[offset + length] >> 6 === 2) length++;
  return length;
}
