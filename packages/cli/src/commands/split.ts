import { basename } from "node:path";
import { XmlError } from "@x/receiver-core";
import { Splitter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { Command } from "../command-line/command.ts";
import {
  FILE,
  PATH,
  PATH_FLAGS,
  type PathFlags,
  pathOptions,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { wholeNumber } from "../command-line/values.ts";
import { openWithProgress } from "../io/input.ts";
import { Outputs } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { printNotice, printResult } from "../report/print.ts";
import { explainMatches } from "../select/matches.ts";
import { attributed, Failure } from "../system/failure.ts";
import { fs } from "../system/fs.ts";
import { inFolder } from "../system/paths.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

/** So many parts that are too large get a notice each. */
const MAX_NAMED = 10;

interface SplitFlags extends ReadFlags, PathFlags {
  readonly records?: number;
  readonly maxSize?: number;
  readonly keepHeader?: boolean;
  readonly root?: string;
  readonly outDir: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

type PartFile = ReturnType<Outputs["openNow"]>;

class Part extends XmlSerializer {
  readonly #closeFile: () => void;

  constructor({ write, close }: PartFile, onClose: (size: number) => void) {
    let size = 0;
    super((bytes) => {
      size += bytes.length;
      write(bytes);
    });
    this.#closeFile = () => {
      close();
      onClose(size);
    };
  }

  override close(): void {
    super.close();
    this.#closeFile();
  }
}

export const command: Command = {
  name: "split",
  group: "Split and join",
  summary: "Deal records out to well-formed parts",
  example: "item feed.xml --records 1000 --out-dir parts",
  arguments: [PATH, FILE],
  flags: [
    ...PATH_FLAGS,
    { usage: "--records <n>", help: "records in each part", parse: wholeNumber(1) },
    {
      usage: "--max-size <size>",
      help: "most bytes in a part: 50M is 50 * 1024^2, 50MB is 50 * 1000^2",
      parse: byteSize,
    },
    {
      usage: "--keep-header",
      help: "repeat what stands before the first record in each part",
      conflicts: ["root"],
    },
    { usage: "--root <name>", help: "put the records under a new root, and not their ancestors" },
    { usage: "--out-dir <dir>", help: "where the parts go", isRequired: true },
    { usage: "--force", help: "replace parts that exist" },
    { usage: "--json", help: "print one JSON object for each part" },
    ...READ_FLAGS,
  ],
  action: split,
};

/** The suffixes are those of GNU split. */
function byteSize(text: string): number {
  const [, digits, unit = "", ending = ""] =
    /^(\d+|\d+\.\d+(?=[KMGT]))(?:([KMGT])(i?B)?|B)?$/i.exec(text) ?? [];
  const power = unit === "" ? 0 : "KMGT".indexOf(unit.toUpperCase()) + 1;
  const size = Math.floor(Number(digits) * (ending.length === 1 ? 1000 : 1024) ** power);
  if (size >= 1 && Number.isSafeInteger(size)) return size;
  throw new Failure("It must be a number of bytes, such as 65536, 500K, 50M or 1.5GB.");
}

function limitsOf({
  records,
  maxSize,
}: SplitFlags): { records: number } | { records?: number | undefined; maxSize: number } {
  if (maxSize !== undefined) return { records, maxSize };
  if (records !== undefined) return { records };
  throw new Failure("say how large a part may be, with --records or --max-size");
}

/** Other filters have a `maxSize` that is no flag, so it is not among the names that every message has replaced. */
function nameTheFlag(error: unknown): never {
  if (error instanceof XmlError) error.message = error.message.replace("`maxSize`", "--max-size");
  throw error;
}

async function split([path, file]: [string, string], flags: SplitFlags): Promise<void> {
  const stem =
    file === STDIN_PATH ? "part" : basename(file).replace(/(\.[^.]+)?(\.(gz|bz2|xz|zst))?$/, "") || "part";
  const partPath = (index: number): string =>
    inFolder(flags.outDir, `${stem}-${String(index + 1).padStart(6, "0")}.xml`);
  const exists = (index: number): boolean =>
    fs.lstatSync(partPath(index), { throwIfNoEntry: false }) !== undefined;
  const outputs = new Outputs(file, flags);
  const { maxSize = Infinity, keepHeader, root } = flags;
  const oversized: number[] = [];
  let parts = 0;
  const createPart = (index: number): XmlSerializer => {
    if (index === 0) attributed(flags.outDir, () => fs.mkdirSync(flags.outDir, { recursive: true }));
    if (!flags.force && exists(index))
      throw new Failure(`${partPath(index)} exists; remove it, or use --force`);
    parts++;
    return new Part(outputs.openNow(partPath(index)), (size) => size > maxSize && oversized.push(index));
  };
  const splitter = new Splitter(path, {
    ...pathOptions(flags),
    ...limitsOf(flags),
    keepHeader,
    root,
    createPart,
  });
  const input = await openWithProgress(file);
  await readXml(input, splitter, flags).catch(nameTheFlag);
  outputs.commit();

  explainMatches(input.name, path, splitter.summary);
  if (parts === 0) return;
  if (splitter.skipped > 0)
    printNotice(`${input.name}: elements outside the records are in no part: ${splitter.skipped}`);
  if (splitter.skippedLeaves > 0 && (keepHeader || root !== undefined))
    printNotice(
      `${input.name}: texts, comments and the like outside the records are in no part: ${splitter.skippedLeaves}`,
    );
  for (const index of oversized.slice(0, MAX_NAMED))
    printNotice(`${partPath(index)} is over --max-size, because its one record does not fit`);
  if (oversized.length > MAX_NAMED) printNotice(`so are ${oversized.length - MAX_NAMED} more parts`);
  if (exists(parts)) printNotice(`${partPath(parts)} and any after it are left from an earlier split`);
  for (let index = 0; index < parts; index++) {
    printResult(flags.json ? JSON.stringify({ path: partPath(index) }) : partPath(index));
  }
}
