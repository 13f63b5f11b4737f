import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { type EntityRequest, type ParserOptions, type ResolvedEntity, XmlParser } from "@x/parser";
import { type Receiver, XmlError } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { rowsOf, type Tally } from "./cases.ts";
import { SuiteForm } from "./suite-form.ts";

/** One way to read a case. */
interface Way {
  readonly name: string;
  readonly chunkSize: number;
  readonly resolveEntity?: ParserOptions["resolveEntity"];
}

/** Each file is one object, so that the later readings of a case also try the reuse of its DTD. */
const files = new Map<string, ResolvedEntity>();

function resolveFile({ systemId, base }: EntityRequest): ResolvedEntity {
  const { href } = new URL(systemId, base);
  const file = files.get(href) ?? { systemId: href, content: readFileSync(fileURLToPath(href)) };
  files.set(href, file);
  return file;
}

/** A new object each time, so that all is read afresh. */
async function resolveLater(request: EntityRequest): Promise<ResolvedEntity> {
  return { ...resolveFile(request) };
}

const CUTS: readonly Way[] = [
  { name: "whole", chunkSize: Infinity },
  { name: "a byte at a time", chunkSize: 1 },
];
const RESOLVING: readonly Way[] = CUTS.flatMap(({ name, chunkSize }) => [
  { name: `${name} with a synchronous resolver`, chunkSize, resolveEntity: resolveFile },
  { name: `${name} with an asynchronous resolver`, chunkSize, resolveEntity: resolveLater },
]);

async function feed(
  path: string,
  out: Receiver,
  { chunkSize, resolveEntity }: Way,
  preserve: boolean,
): Promise<void> {
  const bytes = readFileSync(path);
  const parser = new XmlParser(out, { systemId: pathToFileURL(path).href, resolveEntity, preserve });
  const waits = resolveEntity === resolveLater;
  for (let at = 0; at < bytes.length; at += chunkSize) {
    const chunk = bytes.subarray(at, at + chunkSize);
    if (waits) await parser.writeAsync(chunk);
    else parser.write(chunk);
  }
  if (waits) await parser.endAsync();
  else parser.end();
}

async function read(path: string, way: Way): Promise<string | XmlError> {
  const form = new SuiteForm();
  try {
    await feed(path, form, way, false);
    return form.text;
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

async function isPreserved(path: string, way: Way): Promise<boolean> {
  const blocks: Uint8Array[] = [];
  await feed(path, new XmlSerializer((block) => void blocks.push(block), { preserve: true }), way, true);
  return Buffer.concat(blocks).equals(readFileSync(path));
}

/** What is wrong with the parser's answer to one case, if anything. */
async function judge(
  path: string,
  ways: readonly Way[],
  verdict: string,
  expected: string | undefined,
): Promise<string | undefined> {
  const first = await read(path, ways[0]);
  for (const way of ways.slice(1)) {
    const other = await read(path, way);
    if (String(first) !== String(other)) return `${ways[0].name} it gives ${first}, but ${way.name} ${other}`;
  }
  if (first instanceof XmlError) return verdict === "reject" ? undefined : `refused: ${first}`;
  if (verdict === "reject") return "accepted";
  for (const way of ways)
    if (!(await isPreserved(path, way))) return `preserving it ${way.name} changes its bytes`;
  return expected === undefined || expected === first ? undefined : `expected ${expected}, got ${first}`;
}

async function runTable(folder: string, table: string, ways: readonly Way[], tally: Tally): Promise<void> {
  const rows = rowsOf(join(folder, table));
  let outputs = 0;
  for (const [id, verdict, input, output] of rows) {
    if (output) outputs++;
    const expected = output ? readFileSync(join(folder, output), "utf8") : undefined;
    tally.add(`${id} (${input})`, await judge(join(folder, input), ways, verdict, expected));
  }
  console.log(`${table}: ${rows.length} verdicts and ${outputs} outputs, each whole and a byte at a time`);
}

export async function runXmlSuite(folder: string, tally: Tally): Promise<void> {
  await runTable(folder, "cases.tsv", CUTS, tally);
  if (existsSync(join(folder, "cases-external.tsv")))
    await runTable(folder, "cases-external.tsv", RESOLVING, tally);
  else console.log("The cases with external entities are skipped: the folder has no cases-external.tsv.");
}
