import { basename, join } from "node:path";
import { Splitter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { ReadFlags } from "../flags.ts";
import { fs } from "../io/fs.ts";
import { STDIN_PATH } from "../io/input.ts";
import { Outputs } from "../io/outputs.ts";
import { readXml } from "../io/read.ts";
import { attributed, Failure } from "../report/failure.ts";
import { printNotice, printResult } from "../report/print.ts";
import { explainMatches, type PathFlags } from "./matches.ts";
import { openWithProgress } from "./single-input.ts";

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

export async function split(path: string, file: string, flags: SplitFlags): Promise<void> {
  const stem = file === STDIN_PATH ? "part" : basename(file).replace(/(\.[^.]+)?(\.gz)?$/, "") || "part";
  const partPath = (index: number): string =>
    join(flags.outDir, `${stem}-${String(index + 1).padStart(6, "0")}.xml`);
  const exists = (index: number): boolean =>
    fs.lstatSync(partPath(index), { throwIfNoEntry: false }) !== undefined;
  const outputs = new Outputs();
  let parts = 0;
  const createPart = (index: number): XmlSerializer => {
    if (index === 0) attributed(flags.outDir, () => fs.mkdirSync(flags.outDir, { recursive: true }));
    if (!flags.force && exists(index))
      throw new Failure(`${partPath(index)} exists; remove it, or use --force`);
    parts++;
    return new Part(outputs.openNow(partPath(index)));
  };
  const splitter = new Splitter(path, { records: flags.records, namespaces: flags.ns, createPart });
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
