import { XmlError } from "@x/receiver-core";
import { type OutlineEntry, outline } from "@x/select";
import type { Command } from "../command-line/command.ts";
import { FILES, READ_FLAGS, type ReadFlags } from "../command-line/shared-flags.ts";
import { wholeNumber } from "../command-line/values.ts";
import { fileSources } from "../io/sources.ts";
import { printNotice, printResult, reportFailure } from "../report/print.ts";
import { printable } from "../report/style.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

const MAX_PATHS = 10_000;
/** A wider cell pushes the rest of its own row aside, and not that of every row. */
const MAX_COLUMN = 120;

interface OutlineFlags extends ReadFlags {
  readonly json?: boolean;
  readonly maxPaths?: number;
}

export const command: Command = {
  name: "outline",
  group: "Get data out",
  summary: "List the paths in files, with counts and samples",
  example: "feed.xml",
  arguments: [FILES],
  flags: [
    { usage: "--json", help: "print one JSON object for each path" },
    {
      usage: "--max-paths <n>",
      help: `distinct paths to list (default: ${MAX_PATHS})`,
      parse: wholeNumber(1),
    },
    ...READ_FLAGS,
  ],
  action: outlineFiles,
};

async function outlineFiles([files]: [string[]], flags: OutlineFlags): Promise<void> {
  const { maxPaths = MAX_PATHS } = flags;
  let isPartial = false;
  const onError = (error: unknown): Promise<void> => {
    isPartial ||= error instanceof XmlError;
    return reportFailure(error);
  };
  const sources = fileSources(files.length > 0 ? files : [STDIN_PATH], flags);
  const { paths, omitted } = await outline(sources, { maxPaths, onError });
  for (const line of flags.json ? paths.map(jsonLine) : await table(paths)) if (!printResult(line)) break;
  if (isPartial && paths.length > 0) printNotice("a file with an error is counted as if it ended there");
  if (omitted > 0)
    printNotice(
      `elements and attributes beyond the first ${maxPaths} paths are not listed: ${omitted}; raise --max-paths`,
    );
}

/** JSON escapes only some of the characters that can drive a terminal. */
function jsonLine(entry: OutlineEntry): string {
  return JSON.stringify(entry).replace(/[^ -~]/g, (unit) =>
    printable(unit) === unit ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A namespace has a number in the table, and its URI stands below. */
async function table(entries: readonly OutlineEntry[]): Promise<string[]> {
  if (entries.length === 0) return [];
  const uris = new Set(entries.map(({ namespace }) => namespace).filter((uri) => uri !== ""));
  const labels = new Map([...uris].map((uri, i) => [uri, `[${i + 1}]`]));
  const rows = entries.map(({ path, namespace, count, min, max, sample }) => [
    printable(path),
    labels.get(namespace) ?? "",
    String(count),
    min === max ? String(min) : `${min}..${max}`,
    printable(sample ?? ""),
  ]);
  rows.unshift(["PATH", "NS", "COUNT", "PER PARENT", "SAMPLE"]);

  const isAscii = rows.every(([path]) => /^[ -~]*$/.test(path));
  const widthOf = isAscii ? (text: string) => text.length : (await import("string-width")).default;
  const widest = (column: number): number =>
    rows.reduce((most, row) => Math.max(most, Math.min(widthOf(row[column]), MAX_COLUMN)), 0);
  const [pathWidth, labelWidth, countWidth, rangeWidth] = [0, 1, 2, 3].map(widest);
  const lines = rows.map(([path, label, count, range, sample]) =>
    [
      path + " ".repeat(Math.max(0, pathWidth - widthOf(path))),
      ...(labels.size > 0 ? [label.padEnd(labelWidth)] : []),
      count.padStart(countWidth),
      range.padStart(rangeWidth),
      ...(sample === "" ? [] : [sample]),
    ].join("  "),
  );
  const legend = [...labels].map(([uri, label]) => `${label} ${printable(uri)}`);
  return legend.length > 0 ? [...lines, "", ...legend] : lines;
}
