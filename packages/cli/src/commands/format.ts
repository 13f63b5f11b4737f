import { type SerializerOptions, XmlSerializer } from "@x/serializer";
import { rewriteFiles } from "../batch/rewrite.ts";
import type { Command } from "../command-line/command.ts";
import {
  FILES,
  INDENT_LOOKAHEAD,
  OUTPUT_FLAGS,
  type OutputFlags,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { nameOf, openInput, sizeOf } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { UnpackedComparison } from "../io/unpacked.ts";
import { printResult, reportFailure } from "../report/print.ts";
import { progress } from "../report/progress.ts";
import { printable } from "../report/style.ts";
import { EXIT, Failure, raiseExitCode } from "../system/failure.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";

interface FormatFlags extends ReadFlags, OutputFlags {
  readonly indentWith?: number | "tab";
  readonly minify?: boolean;
  readonly check?: boolean;
  readonly indentLookahead?: number;
}

export const command: Command = {
  name: "format",
  group: "Change",
  summary: "Indent or minify, and change nothing else",
  example: "--indent-with 4 -i pom.xml",
  arguments: [{ ...FILES, help: `${FILES.help}; several need -i or --check` }],
  flags: [
    ...OUTPUT_FLAGS,
    {
      usage: "--indent-with <n|tab>",
      help: "spaces for each level, or a tab (default: 2)",
      parse: level,
    },
    {
      usage: "--minify",
      help: "take out the white space that only lays elements out",
      conflicts: ["indentWith"],
    },
    {
      usage: "--check",
      help: "list the files that would change, and exit 1 if there are any",
      conflicts: ["output", "inPlace"],
    },
    INDENT_LOOKAHEAD,
    ...READ_FLAGS,
  ],
  action: format,
};

function level(text: string): number | "tab" {
  if (text === "tab") return text;
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 16) return Number(text);
  throw new Failure("It must be a number from 1 to 16, or tab.");
}

async function format([files]: [string[]], given: FormatFlags): Promise<void> {
  const flags = { ...given, preserve: true };
  const { minify, indentWith = 2, indentLookahead } = flags;
  const options = { preserve: true, minify, indent: !minify && indentWith, indentLookahead };
  if (flags.check) return check(files.length > 0 ? files : [STDIN_PATH], flags, options);
  await rewriteFiles(files, flags, (job) => async (input) => {
    await readXml(
      input,
      job.print(job.output, (out) => new XmlSerializer(out, options)),
      flags,
    );
    return true;
  });
}

async function check(files: readonly string[], flags: ReadFlags, options: SerializerOptions): Promise<void> {
  progress.start(files.map(sizeOf));
  for (const file of files) {
    const comparison = new UnpackedComparison();
    try {
      await readXml(
        comparison.watch(await openInput(file)),
        new XmlSerializer((bytes) => comparison.write(bytes), options),
        flags,
      );
    } catch (error) {
      await reportFailure(error);
      continue;
    }
    if (comparison.isSame()) continue;
    raiseExitCode(EXIT.no);
    printResult(printable(nameOf(file)));
  }
}
