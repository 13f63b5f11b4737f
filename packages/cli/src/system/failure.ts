import { XmlError } from "@x/receiver-core";

export const EXIT = { yes: 0, no: 1, trouble: 2 } as const;

/** The command could not do its job. The message is complete as it stands. */
export class Failure extends Error {}

/** Codes that are about what was asked, or about a plugin, and not about the document. */
const TROUBLE_CODES = /^(XML_BAD_CALL|XML_BAD_OPTION|XML_BAD_PLUGIN|XML_PLUGIN_FAILED|XPST\d+|FORX\d+)$/;

const troubles = new WeakSet<XmlError>();

/** Marks an error in a file that is not the document, such as a schema. */
export function asTrouble(error: unknown): unknown {
  if (error instanceof XmlError) troubles.add(error);
  return error;
}

export function exitCodeOf(error: unknown): number {
  if (!(error instanceof XmlError) || troubles.has(error)) return EXIT.trouble;
  const isUnknownFlagValue = error.code === "XML_UNKNOWN_ENCODING" && error.location.line === 0;
  return isUnknownFlagValue || TROUBLE_CODES.test(error.code) ? EXIT.trouble : EXIT.no;
}

/** Of all that happens in one run, the worst decides. */
export function raiseExitCode(code: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), code);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function ioFailure(name: string, error: unknown): Failure {
  if (codeOf(error) === "EISDIR") return new Failure(`${name}: this is a directory; name a file, or several`);
  // Node's message reads "ENOENT: no such file or directory, open 'x'".
  return new Failure(`${name}: ${messageOf(error).replace(/^E[A-Z]+: ([^,]*),.*$/s, "$1")}`, {
    cause: error,
  });
}

/** Runs a file operation, and blames any failure on `name`. */
export function attributed<Result>(name: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw ioFailure(name, error);
  }
}
