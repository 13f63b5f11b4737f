import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cldrFiles, largeFile, pugixmlProgram, RIVALS, ROOT } from "./files.ts";
import { table } from "./render.ts";
import { FIELDS } from "./tally.ts";
import { type Command, fingerprint, type Run, race, succeeds } from "./whole-process.ts";

const SCRIPT = "packages/cli/bin/xmlpipe.js";
const XMLPIPE = [process.execPath, join(ROOT, SCRIPT)];
const SCHEMA = join(ROOT, "tooling/benchmark/records.xsd");
const DELETED = "/all/character/dic_number";
const HEADINGS = ["xmlpipe", "Time", "Beside", "Its time", "Times as fast"];

/** A whole job, and the other tools that do it. Each gets the file as its last word. */
interface Job {
  readonly words: Command;
  readonly rivals?: Readonly<Record<string, Command>>;
  /** The part of the output in which they must agree with ours. */
  readonly shared?: (output: string) => string;
}

function jobs(): Record<string, Job> {
  const pugixml = pugixmlProgram();
  const fields = Object.entries(FIELDS).flatMap(([name, path]) => ["--field", `${name}=${path}`]);
  return {
    "`check`": {
      words: ["check"],
      rivals: {
        "`xmlwf`": ["xmlwf"],
        "`xmllint --stream`": ["xmllint", "--stream", "--noout"],
        ...(pugixml && { pugixml: [pugixml] }),
      },
    },
    "Three fields as CSV": {
      words: ["select", "character", "--csv", "--allow-formulas", ...fields],
      rivals: { "lxml's `iterparse`": ["/usr/bin/python3", join(RIVALS, "fields.py")] },
      shared: (output) => output,
    },
    "`delete`": {
      words: ["delete", DELETED],
      rivals: { "`xmlstarlet ed -P`": ["xmlstarlet", "ed", "-P", "-O", "-d", DELETED] },
      // It leaves the empty line behind, and writes references for what is not ASCII in a file that does not say so.
      shared: (output) => String(output.split("<").length),
    },
    "`validate`": {
      words: ["validate", "--schema", SCHEMA],
      rivals: { "`xmllint --stream --schema`": ["xmllint", "--stream", "--noout", "--schema", SCHEMA] },
    },
    "`digest --comments`": {
      words: ["digest", "--comments"],
      rivals: { "`xmllint --c14n \\| sha256sum`": ["sh", "-c", 'xmllint --c14n "$0" | sha256sum'] },
      shared: (output) => output.slice(0, 64),
    },
    "`checksum`": { words: ["checksum"] },
    "`run`": { words: ["run"] },
    "`select 'count(//meaning)'`": { words: ["select", "count(//meaning)"] },
    "`select character --json`": { words: ["select", "character", "--json"] },
  };
}

function time({ seconds }: Run): string {
  return seconds < 0.2 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`;
}

function row(work: string, ours: Run, beside: string, theirs: Run): string[] {
  return [work, time(ours), beside, time(theirs), (theirs.seconds / ours.seconds).toFixed(2)];
}

/** Each job on 150 MB, beside those of its rivals that are installed. */
export function besideRivals(rounds: number): string {
  const [tiny, file] = [largeFile(1), largeFile(150)];
  const rows = Object.entries(jobs()).flatMap(([work, { words, rivals = {}, shared }]) => {
    const present = Object.entries(rivals).filter(([, command]) => succeeds([...command, tiny]));
    if (present.length < Object.keys(rivals).length) console.error(`${work}: a rival is not installed`);
    if (present.length === 0) return [];
    console.error(work);
    const commands = [[...XMLPIPE, ...words], ...present.map(([, command]) => command)];
    if (
      shared &&
      new Set(commands.map((command) => fingerprint([...command, largeFile(15)], shared))).size > 1
    )
      throw new Error(`${work}: the outputs differ`);
    const [ours, ...others] = race(
      commands.map((command) => [...command, file]),
      rounds + 2,
    );
    return others.map((other, i) => row(work, ours, present[i][0], other));
  });
  return table(["150 MB, whole process", ...HEADINGS.slice(1)], rows);
}

export function peakMemory(): string {
  const file = largeFile(1500);
  const probe = join(dirname(file), "peak-memory.cjs");
  writeFileSync(probe, 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));');
  const [node, script] = XMLPIPE;
  // The first to read the file would pay for the disk.
  race([[...XMLPIPE, "check", file]], 1);
  const rows = Object.entries(jobs()).map(([work, { words }]) => {
    const [run] = race([[node, "-r", probe, script, ...words, file]], 1);
    const kibibytes = Number(run.stderr.trim().split("\n").at(-1));
    return [work, time(run), `${Math.round((kibibytes * 1024) / 1e6)} MB`];
  });
  return table(["1.5 GB", "Time", "Peak memory"], rows);
}

/** Start-up, and many files on several threads. */
export function onThreads(rounds: number): string {
  const [tiny, bare] = race(
    [
      [...XMLPIPE, "check", join(ROOT, "examples/orders.xml")],
      [process.execPath, "-e", "0"],
    ],
    41,
  );
  const { folder, files } = cldrFiles();
  const rows = ["check", "checksum", "digest"].map((command) => {
    const commands = [[], ["--jobs", "1"]].map((flags) => [...XMLPIPE, command, ...flags, ...files]);
    if (new Set(commands.map((it) => fingerprint(it, (output) => output, folder))).size > 1)
      throw new Error(`${command} prints something else on several threads`);
    const [pooled, alone] = race(commands, rounds, folder);
    return row(`\`${command}\`, CLDR's ${files.length} files`, pooled, "`--jobs 1`", alone);
  });
  return table(HEADINGS, [row("`check`, a tiny file", tiny, "`node -e 0`", bare), ...rows]);
}

/** The command beside that of another built clone, in the jobs that both have. */
export function besideBaseline(clone: string, rounds: number): string {
  const programs = [XMLPIPE, [process.execPath, join(clone, SCRIPT)]];
  const rows = Object.entries(jobs())
    .filter(([, { words }]) => succeeds([...programs[1], ...words, largeFile(1)]))
    .map(([work, { words }]) => {
      const [ours, other] = race(
        programs.map((program) => [...program, ...words, largeFile(150)]),
        rounds,
      );
      return row(work, ours, "the baseline", other);
    });
  return table(HEADINGS, rows);
}
