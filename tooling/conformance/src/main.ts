import { readFileSync } from "node:fs";
import { join } from "node:path";
import { XmlParser } from "@x/parser";
import { XmlError } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { SuiteForm } from "./suite-form.ts";

function read(bytes: Uint8Array, chunkSize: number): string | XmlError {
  const form = new SuiteForm();
  const parser = new XmlParser(form);
  try {
    for (let at = 0; at < bytes.length; at += chunkSize) parser.write(bytes.subarray(at, at + chunkSize));
    parser.end();
    return form.text;
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

function preserved(bytes: Uint8Array, chunkSize: number): Buffer {
  const blocks: Uint8Array[] = [];
  const parser = new XmlParser(new XmlSerializer((block) => void blocks.push(block), { preserve: true }), {
    preserve: true,
  });
  for (let at = 0; at < bytes.length; at += chunkSize) parser.write(bytes.subarray(at, at + chunkSize));
  parser.end();
  return Buffer.concat(blocks);
}

/** What is wrong with the parser's answer to one case, if anything. */
function judge(bytes: Uint8Array, verdict: string, expected: string | undefined): string | undefined {
  const [whole, byByte] = [read(bytes, bytes.length), read(bytes, 1)];
  if (String(whole) !== String(byByte)) return `whole it gives ${whole}, but a byte at a time ${byByte}`;
  if (whole instanceof XmlError) return verdict === "reject" ? undefined : `refused: ${whole}`;
  if (verdict === "reject") return "accepted";
  for (const size of [bytes.length, 1])
    if (!preserved(bytes, size).equals(bytes)) return "preserving changes its bytes";
  return expected === undefined || expected === whole ? undefined : `expected ${expected}, got ${whole}`;
}

const folder = process.env.XMLCONF_DIR;
if (!folder) {
  console.error("Set XMLCONF_DIR to the suite's folder, with its cases.tsv: id, verdict, input and output.");
  process.exit(2);
}

const [, ...rows] = readFileSync(join(folder, "cases.tsv"), "utf8").split("\n").filter(Boolean);
let [failed, outputs] = [0, 0];
for (const [id, verdict, input, output] of rows.map((row) => row.split("\t"))) {
  if (output) outputs++;
  const expected = output ? readFileSync(join(folder, output), "utf8") : undefined;
  const problem = judge(readFileSync(join(folder, input)), verdict, expected);
  if (problem === undefined) continue;
  failed++;
  console.log(`${id} (${input}): ${problem}`);
}
console.log(`${rows.length} verdicts and ${outputs} outputs, each whole and a byte at a time`);
console.log(`conformance: ${rows.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || rows.length === 0 ? 1 : 0;
