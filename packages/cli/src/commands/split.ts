import { basename } from "node:path";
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

interface SplitFlags extends ReadFlags, PathFlags {
  readonly records: number;
  readonly outDir: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

class Part extends XmlSerializer {
  readonly #closeFile: () => void;

  constructor({ write, close }: ReturnType<Outputs["openNow"]>) {
    super(write);
    this.#closeFile = close;
  }

  override close(): void {
    super.close();
    this.#closeFile();
  }
}

export const command: Command = {
  name: "split",
  summary: "Deal records out to well-formed parts",
  example: "item feed.xml --records 1000 --out-dir parts",
  arguments: [PATH, FILE],
  flags: [
    ...PATH_FLAGS,
    { usage: "--records <n>", help: "records in each part", parse: wholeNumber(1), isRequired: true },
    { usage: "--out-dir <dir>", help: "where the parts go", isRequired: true },
    { usage: "--force", help: "replace parts that exist" },
    { usage: "--json", help: "print one JSON object for each part" },
    ...READ_FLAGS,
  ],
  action: split,
};

async function split([path, file]: [string, string], flags: SplitFlags): Promise<void> {
  const stem = file === STDIN_PATH ? "part" : basename(file).replace(/(\.[^.]+)?(\.gz)?$/, "") || "part";
  const partPath = (index: number): string =>
    inFolder(flags.outDir, `${stem}-${String(index + 1).padStart(6, "0")}.xml`);
  const exists = (index: number): boolean =>
    fs.lstatSync(partPath(index), { throwIfNoEntry: false }) !== undefined;
  const outputs = new Outputs(file, flags);
  let parts = 0;
  const createPart = (index: number): XmlSerializer => {
    if (index === 0) attributed(flags.outDir, () => fs.mkdirSync(flags.outDir, { recursive: true }));
    if (!flags.force && exists(index))
      throw new Failure(`${partPath(index)} exists; remove it, or use --force`);
    parts++;
    return new Part(outputs.openNow(partPath(index)));
  };
  const splitter = new Splitter(path, { ...pathOptions(flags), records: flags.records, createPart });
  const input = await openWithProgress(file);
  await readXml(input, splitter, flags);
  outputs.commit();

  explainMatches(input.name, path, splitter.summary);
  if (parts === 0) return;
  if (splitter.skipped > 0)
    printNotice(`${input.name}: elements outside the records are in no part: ${splitter.skipped}`);
  if (exists(parts)) printNotice(`${partPath(parts)} and any after it are left from an earlier split`);
  for (let index = 0; index < parts; index++) {
    printResult(flags.json ? JSON.stringify({ path: partPath(index) }) : partPath(index));
  }
}
