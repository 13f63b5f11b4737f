import { type MergeSummary, merge } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import type { Command } from "../command-line/command.ts";
import {
  FILES,
  PATH_FLAGS,
  type PathFlags,
  pathOptions,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { nameOf } from "../io/input.ts";
import { Outputs } from "../io/outputs.ts";
import { fileSources } from "../io/sources.ts";
import { printNotice } from "../report/print.ts";
import { explainMatches } from "../select/matches.ts";
import { Failure } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

interface MergeFlags extends ReadFlags, PathFlags {
  readonly root?: string;
  readonly output?: string;
}

export const command: Command = {
  name: "merge",
  group: "Split and join",
  summary: "Join the records of files, or whole files under a new root",
  example: "item parts/*.xml -o feed.xml",
  arguments: [{ usage: "[path]", help: "the records, as for select; left out with --root" }, FILES],
  flags: [
    { usage: "--root <name>", help: "put whole documents under a new root" },
    { usage: "-o, --output <file>", help: "write here, compressed if it ends in .gz, .bz2, .xz or .zst" },
    ...PATH_FLAGS,
    ...READ_FLAGS,
  ],
  action: mergeFiles,
};

async function mergeFiles([first, rest]: [string | undefined, string[]], flags: MergeFlags): Promise<void> {
  const { root, output = "-" } = flags;
  const files = first === undefined ? [] : [first, ...rest];
  const path = root === undefined ? files.shift() : undefined;
  if (root === undefined && path === undefined)
    throw new Failure("give the path of the records, or --root NAME to merge whole documents");
  if (files.length === 0) files.push(STDIN_PATH);

  let summary!: MergeSummary;
  const onSummary = (given: MergeSummary): void => {
    summary = given;
  };
  const merged = merge(fileSources(files, flags), { ...pathOptions(flags), path, root, onSummary });
  const outputs = new Outputs(files[0], flags);
  await merged(outputs.print(output, (out) => new XmlSerializer(out))).finally(() => outputs.settled());
  // A mistyped path must not put the first file in the place of another.
  if (summary.count > 0) outputs.commit();

  const name = nameOf(files[0]) + (files.length > 1 ? ` and ${files.length - 1} more` : "");
  if (path !== undefined) explainMatches(name, path, summary);
  if (summary.count === 0) return;
  for (const [what, count] of changes(summary, path !== undefined))
    if (count > 0) printNotice(`${name}: ${what}: ${count}`);
}

function changes(summary: MergeSummary, isOfRecords: boolean): [string, number][] {
  if (!isOfRecords) return [["DOCTYPEs are left out", summary.otherDocTypes]];
  return [
    ["documents without a record", summary.unmatched],
    ["elements outside the records of later documents are left out", summary.skipped],
    ["texts, comments and instructions outside those records are left out", summary.skippedLeaves],
    ["records had other ancestors, and now follow the first document's last", summary.moved],
    ["documents whose records now stand under another DOCTYPE, or none", summary.otherDocTypes],
  ];
}
