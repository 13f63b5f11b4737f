import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parse, xmlSource } from "@x/parser";
import { Sink, type Source, type StartTag, XmlError } from "@x/receiver-core";
import { compileSchema, type Schema, SchemaValidator, schemaLocationsOf } from "@x/xsd";
import { rowsOf, type Tally } from "./cases.ts";

/** The cases that we answer otherwise than the suite, each with its reason. */
const MISSES = new URL("../xsd-misses.tsv", import.meta.url);

function load(url: URL): Source {
  const resolveEntity = ({ systemId }: { systemId: string }) => ({
    systemId,
    content: readFileSync(new URL(systemId, url)),
  });
  return xmlSource(readFileSync(url), { resolveEntity });
}

/** Any other failure is a crash, which is no verdict. */
function asVerdict(error: unknown): XmlError {
  if (error instanceof XmlError) return error;
  throw error;
}

class Hints extends Sink {
  readonly locations: string[] = [];

  override startElement(tag: StartTag): void {
    this.locations.push(...schemaLocationsOf(tag));
  }
}

async function hintsIn(instance: URL): Promise<URL[]> {
  const hints = new Hints();
  await parse(readFileSync(instance), hints);
  return hints.locations.map((location) => new URL(location, instance));
}

/** Every error is taken, so that going on after one is tried too. */
async function firstError(instance: URL, schema: Schema): Promise<XmlError | undefined> {
  const errors: XmlError[] = [];
  const validator = new SchemaValidator(new Sink(), schema, { onError: (error) => errors.push(error) });
  await load(instance)(validator).catch((error) => errors.push(asVerdict(error)));
  return errors[0];
}

async function runFolder(folder: string, tally: Tally): Promise<void> {
  const urlOf = (path: string): URL => pathToFileURL(join(folder, path));
  const reasons = new Map(rowsOf(MISSES).map(([id, reason]) => [id, reason]));
  const rows = rowsOf(join(folder, "cases.tsv"));
  let last: { readonly schemas: string; readonly schema: Schema | XmlError } | undefined;
  let misses = 0;
  for (const [id, , kind, expected, schemas, instance] of rows) {
    if (schemas === "" || last?.schemas !== schemas) {
      const urls = schemas === "" ? await hintsIn(urlOf(instance)) : schemas.split(" ").map(urlOf);
      last = { schemas, schema: await compileSchema(urls, { load }).catch(asVerdict) };
    }
    const { schema } = last;
    const isRefused = schema instanceof XmlError;
    const error = isRefused ? schema : kind === "instance" && (await firstError(urlOf(instance), schema));
    // A document is not shown to be invalid by our refusing the schema that the suite gives for it.
    const isMissed =
      (expected === "valid") === Boolean(error) || (isRefused && kind === "instance" && schemas !== "");
    if (isMissed) misses++;
    if (isMissed && !reasons.has(id))
      tally.add(
        id,
        `${instance || schemas} is ${expected}, but ${error ? `${error.code} ${error}` : "it passes"}`,
      );
    else if (!isMissed) tally.add(id, reasons.has(id) ? "it is listed as a miss, but passes" : undefined);
  }
  console.log(`XML Schema: ${rows.length} cases, ${misses} missed`);
}

/** @param suite A folder with `cases.tsv`, or an archive of one. */
export async function runXsdSuite(suite: string, tally: Tally): Promise<void> {
  if (statSync(suite).isDirectory()) return runFolder(suite, tally);
  const folder = mkdtempSync(join(tmpdir(), "xsd-suite-"));
  try {
    execFileSync("tar", ["-xf", suite, "-C", folder, "--strip-components=1", "--no-same-owner"]);
    await runFolder(folder, tally);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
