import type { XmlError } from "@x/receiver-core";
import type { Input } from "../input/input.ts";
import type { Phase } from "../scan/document.ts";

/**
 * What `repair` would do about an error at the input's position, if that loses nothing that the input has.
 * @param root The name of the root, while that is open.
 * @param tokenStart Where the last thing outside the root has started.
 */
export function repairFor(
  { code, message }: XmlError,
  input: Input,
  phase: Phase,
  root: string | undefined,
  tokenStart: number,
): string | undefined {
  if (code === "XML_TRUNCATED" && input.isFinal) {
    // With the root's end tag in it, the last token is not cut short. It lacks its own end, and has swallowed the rest.
    const hasSwallowed = input.text.trimEnd().endsWith(`</${root}>`) && !message.includes("inside <");
    if (root !== undefined) return hasSwallowed ? undefined : "reads what there is";
    return phase === "epilog" ? "drops this" : undefined;
  }
  if (code === "XML_BAD_DECLARATION" && phase === "prolog" && message.includes("very start"))
    return "reads it here";
  if (root !== undefined || phase === "root") return undefined;
  const [previous, byte] = [input.text.slice(input.pos - 2, input.pos), input.text[input.pos]];
  if (code === "XML_SYNTAX" && previous === "<!" && byte === "d" && phase !== "epilog")
    return "skips the DOCTYPE";
  // These are about a first byte, unlike the same codes from inside a comment.
  if (
    input.pos !== tokenStart ||
    byte === "<" ||
    !/^XML_(NOT_XML|TEXT_OUTSIDE_ROOT|BAD_CHARACTER|BAD_BYTES)$/.test(code)
  )
    return undefined;
  if (phase === "epilog") return "skips it unless tags follow";
  return phase === "start" && !"{[".includes(byte) ? "skips a banner" : undefined;
}
