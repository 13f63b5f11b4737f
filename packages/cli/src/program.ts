import { Command, CommanderError, Option } from "commander";
import manifest from "../package.json" with { type: "json" };
import { runBatch } from "./batch/run-batch.ts";
import {
  addBatchFlags,
  addFormFlags,
  addOutputFlags,
  addPathFlags,
  addReadFlags,
  pairs,
  repeated,
  wholeNumber,
} from "./flags.ts";
import { STDIN_PATH } from "./io/input.ts";
import { EXIT, raiseExitCode } from "./report/failure.ts";

const FILE = "an XML file, gzipped or not; - or none is standard input";
const PATH = "/a/b, //b, b, *, p:b, *:b, Q{uri}b, a|b, with [@k] or [@k='v']";

export async function runProgram(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    raiseExitCode(error.exitCode === 0 ? EXIT.yes : EXIT.trouble);
  }
}

/** Declares the commands. Each loads its code only when it runs, so that start-up stays short. */
function createProgram(): Command {
  const program = new Command("xmlpipe")
    .description("Check, stamp, filter, select, digest and compare XML of any size.")
    .version(manifest.version)
    .exitOverride()
    .addHelpText("after", `${example("check feed.xml")}\nExit status: 0 yes, 1 no, 2 could not do the job.`);
  const command = (name: string, description: string, usage: string): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText("after", example(`${name} ${usage}`));
  const batch = (name: string, description: string, usage: string): Command =>
    addBatchFlags(command(name, description, usage).argument("[file...]", FILE));

  batch("check", "Tell whether files are well-formed", "feed.xml archive/*.xml.gz").action((files, flags) =>
    runBatch("check", files, flags),
  );
  batch("checksum", "Print the Σ and Σ2 of XML or .sef.json files", "order.xml").action((files, flags) =>
    runBatch("checksum", files, flags),
  );
  addOutputFlags(
    command("stamp", "Add or renew the stamps, and change nothing else", "order.xml -o stamped.xml"),
  )
    .argument("[file]", FILE, STDIN_PATH)
    .option("--set <name=value>", "set an attribute of the root first (repeatable)", pairs)
    .action(async (file, flags) => (await import("./commands/stamp.ts")).stamp(file, flags));
  batch("verify", "Tell whether the stamps are there and right", "--require-digest stamped.xml")
    .option("--require-digest", "refuse the weak Σ without Σ2")
    .action((files, flags) => runBatch("verify", files, flags));
  addOutputFlags(
    command("run", "Send a file through filters", "in.xml -f tee:out=copy.xml -f stamp -o out.xml"),
  )
    .argument("[file]", FILE, STDIN_PATH)
    .option("-f, --filter <filter>", "name, name:key=value,key=value or name:{json} (repeatable)", repeated)
    .option("--plugin <module>", "load filters from a file or package (repeatable)", repeated)
    .option("--config <file>", "read plugins, filters and branches from a JSON file")
    .option("--indent", "lay out elements that hold no text")
    .option(
      "--indent-lookahead <n>",
      "characters held back to see whether an element has text",
      wholeNumber(1),
    )
    .option("--json", "print what filters report as one JSON object a line")
    .action(async (file, flags) => (await import("./commands/run.ts")).run(file, flags));
  command("filters", "List the filters and their options", "--plugin ./redact.js")
    .option("--plugin <module>", "also list the filters of a file or package (repeatable)", repeated)
    .option("--json", "print one JSON object a line")
    .action(async (flags) => (await import("./commands/filters.ts")).filters(flags));
  addFormFlags(addOutputFlags(command("c14n", "Write Canonical XML", "--comments order.xml")))
    .argument("[file]", FILE, STDIN_PATH)
    .action(async (file, flags) => (await import("./commands/c14n.ts")).c14n(file, flags));
  addFormFlags(
    batch("digest", "Print the SHA-256 of the canonical form", "*.xml > list && xmlpipe digest --check list"),
  )
    .option("-c, --check <list>", "check the files of a list, made with the same flags")
    .action(async (files, flags) => (await import("./commands/digest.ts")).digest(files, flags));
  addFormFlags(
    command("diff", "Show where two documents first differ", "--ignore-whitespace old.xml new.xml"),
  )
    .argument("<a>", "an XML file, gzipped or not; - is standard input")
    .argument("<b>", "the file to compare it with")
    .option("--json", "print the result as a JSON object")
    .action(async (a, b, flags) => (await import("./commands/diff.ts")).diff(a, b, flags));
  addPathFlags(
    command("select", "Print the subtrees that a path matches", "--json \"item[@type='book']\" feed.xml"),
  )
    .argument("<path>", PATH)
    .argument("[file]", FILE, STDIN_PATH)
    .addOption(new Option("--json", "print each as a JSON object").conflicts(["text", "count"]))
    .addOption(new Option("--text", "print the text of each").conflicts("count"))
    .option("--count", "print only how many there are")
    .option("--limit <n>", "stop reading after this many", wholeNumber(0))
    .addOption(
      new Option("--preserve-order", "JSON that keeps the order of mixed content").implies({ json: true }),
    )
    .option("--max-record-size <n>", "characters in a subtree that becomes JSON", wholeNumber(1))
    .action(async (path, file, flags) => (await import("./commands/select.ts")).select(path, file, flags));
  addPathFlags(
    command("split", "Deal records out to well-formed parts", "item feed.xml --records 1000 --out-dir parts"),
  )
    .argument("<path>", PATH)
    .argument("[file]", FILE, STDIN_PATH)
    .requiredOption("--records <n>", "records in each part", wholeNumber(1))
    .requiredOption("--out-dir <dir>", "where the parts go")
    .option("--force", "replace parts that exist")
    .option("--json", "print one JSON object for each part")
    .action(async (path, file, flags) => (await import("./commands/split.ts")).split(path, file, flags));

  for (const each of program.commands) if (each.name() !== "filters") addReadFlags(each);
  return program;
}

function example(usage: string): string {
  return `\nExample:\n  xmlpipe ${usage}\n`;
}
