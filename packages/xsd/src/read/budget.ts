/** How deep a schema's elements, groups and derivations may nest. They are followed by recursion. */
export const MAX_NESTING = 256;

/** Counts what a schema comes to, so that a small one which multiplies itself is refused before it is written out. */
export class Budget {
  readonly complaint: string;
  #left: number;

  constructor(limit: number) {
    this.#left = limit;
    this.complaint =
      `the schema is too large: with its groups and derivations written out, it has more than ${limit} parts; ` +
      "if you trust it, raise `maxSchemaSize`";
  }

  /** Tells whether there was enough. */
  spend(parts: number): boolean {
    this.#left -= parts;
    return this.#left >= 0;
  }
}
