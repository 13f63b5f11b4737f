import { statusOf } from "../system/fs.ts";

const CODES = { bold: 1, red: 31, green: 32, yellow: 33 } as const;

export function paint(style: keyof typeof CODES, text: string, stream: "stdout" | "stderr"): string {
  const { NO_COLOR, TERM } = process.env;
  return NO_COLOR || TERM === "dumb" || !isTerminal(stream) ? text : `\x1b[${CODES[style]}m${text}\x1b[0m`;
}

const terminals: { stdout?: boolean; stderr?: boolean } = {};

/** Asking the stream itself would create it, which is slow and makes a pipe non-blocking. */
export function isTerminal(stream: "stdout" | "stderr"): boolean {
  const fd = stream === "stdout" ? 1 : 2;
  terminals[stream] ??=
    Boolean(statusOf(fd)?.isCharacterDevice()) && process.getBuiltinModule("node:tty").isatty(fd);
  return terminals[stream];
}

/** Text from a document or a file name must not drive the terminal, nor forge a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (character === "\t") return " ";
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\uFFFD";
  });
}
