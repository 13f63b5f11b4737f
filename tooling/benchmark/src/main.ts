import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ROOT, standardFiles } from "./files.ts";
import { meanRatio, measureSpeeds, type Speeds } from "./in-process.ts";
import { besideBaseline, besideRivals, onThreads, peakMemory } from "./jobs.ts";
import { OURS } from "./ours.ts";
import { chart, table } from "./render.ts";

/** Contenders that do one kind of work, ours first, and those that they are measured in. */
interface Contest {
  readonly work: string;
  readonly names: readonly string[];
  readonly bases: readonly string[];
}

const EVENTS: Contest = {
  work: "Events",
  names: [
    ...[
      "xmlpipe",
      "xmlpipe with five filters",
      "xmlpipe with Σ and Σ2",
      "xmlpipe with a filter and the serializer",
    ],
    ...["xmlpipe with the serializer", "xmlpipe, Σ and Σ2 alone", "xmlpipe, checking alone"],
    ...["saxes", "sax", "htmlparser2", "ltx", "easysax", "saxen", "fast-xml-parser", "libxml2-wasm"],
  ],
  bases: ["saxes"],
};
const OBJECTS: Contest = {
  work: "Objects",
  names: ["xmlpipe to objects", "xmlpipe to objects, record by record", "txml", "rapidx2j", "Bun.XML"],
  bases: ["txml", "rapidx2j"],
};
const THREE_FIELDS: Contest = {
  work: "Three fields",
  names: ["xmlpipe's records", "camaro"],
  bases: ["camaro"],
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "3" },
    write: { type: "boolean" },
    baseline: { type: "string" },
  },
});
const fromHere = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
const rounds = Number(values.rounds);
if (values.baseline !== undefined) {
  console.log(besideBaseline(fromHere(values.baseline), rounds));
  process.exit();
}
const isStandard = positionals.length === 0;
if (values.write && !isStandard)
  throw new Error("--write puts the standard files' figures in the docs; name no files");
const files = isStandard
  ? Object.entries(standardFiles())
  : positionals.map((path) => [basename(path), fromHere(path)]);
const sections = [
  `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}.`,
];

function hold({ work, names, bases }: Contest, given: readonly string[][]): Speeds {
  const paths = given.map(([, path]) => path);
  const speeds = measureSpeeds(names, paths, rounds);
  const base = bases.length > 1 ? `the faster of ${bases.join(" and ")}` : bases[0];
  const rows = [...speeds].map(([name, row]) => [
    name,
    ...row.map((speed) => speed?.toFixed(0) ?? "fails"),
    meanRatio(speeds, name, bases).toFixed(2),
  ]);
  sections.push(table([`${work}, MB/s`, ...given.map(([name]) => name), `Times ${base}`], rows));
  return speeds;
}

if (isStandard) sections.push(besideRivals(rounds));
const events = hold(EVENTS, files);
hold(OBJECTS, files);
if (isStandard) {
  hold(THREE_FIELDS, files.slice(0, 1));
  sections.push(peakMemory(), onThreads(rounds));
}
const report = sections.join("\n\n");
console.log(report);

if (values.write) {
  const page = join(ROOT, "docs/performance.md");
  const between = /(?<=<!-- benchmark -->\n).*(?=\n<!-- end -->)/s;
  const bars = EVENTS.names.map((name) => ({
    name,
    value: meanRatio(events, name, EVENTS.bases),
    isOurs: name in OURS,
  }));
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(between, () => report),
  );
  writeFileSync(
    join(ROOT, "docs/performance.svg"),
    chart("Speed in multiples of saxes, geometric mean over five files", bars),
  );
}
