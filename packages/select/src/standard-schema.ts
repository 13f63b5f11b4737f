import { type Location, XmlError } from "@x/receiver-core";

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Result<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The part of a Standard Schema, such as zod and valibot make, that is used. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => Result<Output> | Promise<Result<Output>>;
  };
}

/** What a schema makes of a record. */
export async function conformed(
  schema: StandardSchema,
  record: unknown,
  location: Location | undefined,
): Promise<unknown> {
  let result: Result<unknown>;
  try {
    result = await schema["~standard"].validate(record);
  } catch (cause) {
    const problem = cause instanceof Error ? cause.message : String(cause);
    throw new XmlError("XML_BAD_RECORD", `the schema failed on this record: ${problem}`, { location, cause });
  }
  if (!result.issues) return result.value;
  const problems = result.issues.slice(0, 5).map(({ message, path = [] }) => {
    const keys = path.map((part) => String(typeof part === "object" ? part.key : part));
    return keys.length === 0 ? message : `${keys.join(".")}: ${message}`;
  });
  const message = `this record does not fit the schema: ${problems.join("; ")}`;
  throw new XmlError("XML_BAD_RECORD", message, { location, cause: result.issues });
}
