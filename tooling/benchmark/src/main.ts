import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT, standardFiles } from "./files.ts";
import { meanRatio, measureSpeeds } from "./in-process.ts";
import { OURS } from "./ours.ts";
import { PEERS } from "./peers.ts";
import { chart, table } from "./render.ts";
import { compareCommand, measureCommand } from "./whole-process.ts";

const BASE = "saxes";
const COMMAND_HEADINGS = ["xmlpipe", "Time", "Beside", "Its time", "Ours over theirs"];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "3" },
    write: { type: "boolean" },
    baseline: { type: "string" },
  },
});
const fromHere = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
if (values.baseline !== undefined) {
  console.log(table(COMMAND_HEADINGS, compareCommand(fromHere(values.baseline))));
  process.exit();
}
const isStandard = positionals.length === 0;
if (values.write && !isStandard)
  throw new Error("--write puts the standard files' figures in the docs; name no files");
const files = isStandard
  ? Object.entries(standardFiles())
  : positionals.map((path) => [basename(path), fromHere(path)]);

const speeds = measureSpeeds(
  [...Object.keys(OURS), ...Object.keys(PEERS)],
  files.map(([, path]) => path),
  Number(values.rounds),
);
const bars = [...speeds.keys()].map((name) => ({
  name,
  value: meanRatio(speeds, name, BASE),
  isOurs: name in OURS,
}));
const sections = [
  `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}.`,
  table(
    ["MB/s", ...files.map(([name]) => name), `Times ${BASE}`],
    bars.map(({ name, value }) => [
      name,
      ...(speeds.get(name) ?? []).map((speed) => speed?.toFixed(0) ?? "fails"),
      value.toFixed(2),
    ]),
  ),
];
if (isStandard) sections.push(table(COMMAND_HEADINGS, measureCommand()));
const report = sections.join("\n\n");
console.log(report);

if (values.write) {
  const page = join(ROOT, "docs/performance.md");
  const between = /(?<=<!-- benchmark -->\n).*(?=\n<!-- end -->)/s;
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(between, () => report),
  );
  writeFileSync(
    join(ROOT, "docs/performance.svg"),
    chart(`Speed in multiples of ${BASE}, geometric mean over five files`, bars),
  );
}
