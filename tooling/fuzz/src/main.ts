import { parseArgs } from "node:util";
import { unsafeUniformIntDistribution, xoroshiro128plus } from "pure-rand";
import { examine } from "./examine.ts";
import { mutatedDocument, type Random } from "./mutate.ts";

const MAX_FINDINGS = 50;

const { values } = parseArgs({
  options: { seed: { type: "string", default: "1" }, runs: { type: "string" }, seconds: { type: "string" } },
});
const runs = Number(values.runs ?? (values.seconds ? Infinity : 20_000));
const deadline = Date.now() + Number(values.seconds ?? Infinity) * 1000;
const generator = xoroshiro128plus(Number(values.seed));
const random: Random = (bound) => unsafeUniformIntDistribution(0, bound - 1, generator);

let [tried, findings] = [0, 0];
for (; tried < runs && findings < MAX_FINDINGS && Date.now() < deadline; tried++) {
  const document = mutatedDocument(random);
  let finding: string | undefined;
  try {
    finding = examine(document, random);
  } catch (error) {
    finding = `threw ${(error as Error).stack}`;
  }
  if (finding === undefined) continue;
  findings++;
  const text = document.toString();
  console.log(
    `${Buffer.from(text).equals(document) ? JSON.stringify(text) : `base64:${document.toString("base64")}`}\n  ${JSON.stringify(finding)}`,
  );
}
console.log(`fuzz: ${tried - findings} passed, ${findings} failed`);
process.exitCode = findings > 0 || tried === 0 ? 1 : 0;
