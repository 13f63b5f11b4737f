import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cldrFiles, largeFile, ROOT } from "./files.ts";

const XMLPIPE = [process.execPath, join(ROOT, "packages/cli/bin/xmlpipe.js")];
// Loading extra certificates slows every start of Node, and would flatter our start-up.
const { NODE_EXTRA_CA_CERTS: _, ...ENVIRONMENT } = process.env;

const AT_SCALE = [
  ["check"],
  ["checksum"],
  ["digest"],
  ["run"],
  ["select", "count(//meaning)"],
  ["select", "character[misc/grade=1]", "--csv"],
  ["select", "character", "--json"],
  ["delete", "meaning"],
];

function withoutOutput(command: readonly string[]): readonly string[] {
  return ["run", "delete"].includes(command[0]) ? [...command, "-o", "/dev/null"] : command;
}

interface Run {
  readonly seconds: number;
  readonly stdout: string;
  readonly stderr: string;
}

function runOnce([program, ...args]: readonly string[], cwd?: string): Run {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    stdio: ["pipe", args.includes("select") ? "ignore" : "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  // `verify` answers no for unstamped files, after doing all the work.
  if (status !== 0 && !(status === 1 && args.includes("verify")))
    throw new Error(`${program} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** The median run of each command. They take turns, so that a slow spell hits all alike. */
function race(commands: readonly (readonly string[])[], times: number, cwd?: string): Run[] {
  const rounds = Array.from({ length: times }, () => commands.map((command) => runOnce(command, cwd)));
  return commands.map(
    (_, i) => rounds.map((round) => round[i]).sort((a, b) => a.seconds - b.seconds)[times >> 1],
  );
}

function row(work: string, ours: Run, beside: string, theirs: Run, note = ""): string[] {
  const time = ({ seconds }: Run): string =>
    seconds < 0.5 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`;
  return [work, time(ours) + note, beside, time(theirs), (ours.seconds / theirs.seconds).toFixed(2)];
}

function isInstalled(program: string): boolean {
  return spawnSync(program, ["--version"], { input: "" }).error === undefined;
}

function* besideC(file: string): Generator<string[]> {
  const rivals = [["xmlwf"], ["xmllint", "--stream", "--noout"]].filter(([program]) => isInstalled(program));
  const [check, ...others] = race(
    [[...XMLPIPE, "check", file], ...rivals.map((rival) => [...rival, file])],
    5,
  );
  yield* others.map((other, i) => row("`check`, 150 MB", check, `\`${rivals[i].join(" ")}\``, other));
  if (!isInstalled("xmllint")) return;
  const [digest, pipeline] = race(
    [
      [...XMLPIPE, "digest", "--comments", file],
      ["sh", "-c", 'xmllint --c14n "$0" | sha256sum', file],
    ],
    3,
  );
  if (digest.stdout.slice(0, 64) !== pipeline.stdout.slice(0, 64)) throw new Error("the digests differ");
  yield row("`digest --comments`, 150 MB", digest, "`xmllint --c14n \\| sha256sum`", pipeline);
}

function* onThreads(): Generator<string[]> {
  const { folder, files } = cldrFiles();
  for (const command of ["check", "checksum", "verify", "digest"]) {
    const [pooled, alone] = race(
      [[], ["--jobs", "1"]].map((flags) => [...XMLPIPE, command, ...flags, ...files]),
      3,
      folder,
    );
    if (pooled.stdout !== alone.stdout)
      throw new Error(`${command} prints something else on several threads`);
    yield row(`\`${command}\`, CLDR's ${files.length} files`, pooled, "`--jobs 1`", alone);
  }
}

function* atScale(small: string, large: string): Generator<string[]> {
  const probe = join(dirname(small), "peak-memory.cjs");
  writeFileSync(probe, 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));');
  const [node, script] = XMLPIPE;
  for (const command of AT_SCALE) {
    const [big, little] = race(
      [large, small].map((file) => [node, "-r", probe, script, ...withoutOutput(command), file]),
      1,
    );
    yield row(
      `\`${command.join(" ")}\`, 1.5 GB`,
      big,
      "150 MB",
      little,
      `, ${Math.round((Number(big.stderr) * 1024) / 1e6)} MB of memory`,
    );
  }
}

/** Table rows for the command beside that of another built clone. */
export function compareCommand(clone: string): string[][] {
  const file = largeFile(150);
  const theirs = [process.execPath, join(clone, "packages/cli/bin/xmlpipe.js")];
  return [["check"], ["run"], ["select", "character", "--json"]].map((command) => {
    const [ours, other] = race(
      [XMLPIPE, theirs].map((program) => [...program, ...withoutOutput(command), file]),
      command[0] === "check" ? 11 : 3,
    );
    return row(`\`${command.join(" ")}\`, 150 MB`, ours, "the baseline", other);
  });
}

/** Table rows for the command, timed from start to exit. */
export function measureCommand(): string[][] {
  const [small, large] = [largeFile(150), largeFile(1500)];
  const [tiny, bare] = race(
    [
      [...XMLPIPE, "check", join(ROOT, "examples/orders.xml")],
      [process.execPath, "-e", "0"],
    ],
    41,
  );
  return [
    ...besideC(small),
    row("`check`, a tiny file", tiny, "`node -e 0`", bare),
    ...onThreads(),
    ...atScale(small, large),
  ];
}
