import { XmlError } from "@x/receiver-core";
import { compileSchema, type Schema } from "@x/xsd";
import { localFilesFor } from "../io/entities.ts";
import type { OnWarning } from "../io/read.ts";
import { asTrouble, Failure } from "../system/failure.ts";
import { SchemaFiles } from "./files.ts";
import type { SchemaFlags } from "./flags.ts";

/** The schema files that a document names. */
export interface Hints {
  readonly document: string;
  readonly locations: readonly string[];
}

/** Compiles the files that the user has named, and those that they refer to. A bad schema is trouble. */
export async function loadSchema(
  paths: readonly string[],
  flags: SchemaFlags,
  onWarning: OnWarning,
  hints?: Hints,
): Promise<Schema> {
  const files = new SchemaFiles(
    paths,
    flags,
    flags.catalog || hints ? await localFilesFor(flags) : undefined,
    onWarning,
  );
  if (hints) files.addHints(hints.document, hints.locations);
  try {
    return await compileSchema(files.urls, {
      load: (url) => files.load(url),
      resolve: (reference) => files.resolve(reference),
      maxSchemaSize: flags.maxSchemaSize,
      onWarning,
    });
  } catch (error) {
    throw error instanceof XmlError && error.cause instanceof Failure ? error.cause : asTrouble(error);
  }
}
