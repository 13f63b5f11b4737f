import { parseArgs } from "node:util";
import { unsafeUniformIntDistribution, xoroshiro128plus } from "pure-rand";
import { examineDeclining } from "./declining/examine.ts";
import { examineMutation } from "./examine.ts";
import type { Random } from "./mutate.ts";
import { examinePreserving } from "./preserve/examine.ts";
import { examineRepair } from "./repair.ts";
import { examinePath } from "./xpath/examine.ts";
import { examineValidation } from "./xsd/examine.ts";

const MAX_FINDINGS = 50;

/** Each makes one case, and tells what is wrong with it, if anything. */
const TARGETS = new Map<string, (random: Random) => Promise<string | undefined> | string | undefined>([
  ["parser", examineMutation],
  ["declining", examineDeclining],
  ["preserve", examinePreserving],
  ["repair", examineRepair],
  ["xpath", examinePath],
  ["xsd", examineValidation],
]);

const { values } = parseArgs({
  options: {
    target: { type: "string", default: "parser" },
    seed: { type: "string", default: "1" },
    runs: { type: "string" },
    seconds: { type: "string" },
  },
});
const target = TARGETS.get(values.target);
if (target === undefined) throw new Error(`--target must be one of ${[...TARGETS.keys()].join(", ")}`);
const runs = Number(values.runs ?? (values.seconds ? Infinity : 20_000));
const deadline = Date.now() + Number(values.seconds ?? Infinity) * 1000;
const generator = xoroshiro128plus(Number(values.seed));
const random: Random = (bound) => unsafeUniformIntDistribution(0, bound - 1, generator);

let [tried, findings] = [0, 0];
for (; tried < runs && findings < MAX_FINDINGS && Date.now() < deadline; tried++) {
  const finding = await target(random);
  if (finding === undefined) continue;
  findings++;
  console.log(finding);
}
console.log(`fuzz: ${tried - findings} passed, ${findings} failed`);
process.exitCode = findings > 0 || tried === 0 ? 1 : 0;
