import { Handover, type Location, type Needs, ProxyReceiver, type Source, XmlError } from "@x/receiver-core";
import { locationOf, type Node } from "./evaluate/node.ts";
import type { Run } from "./evaluate/run.ts";
import { FieldReader } from "./fields.ts";
import type { Fields, MatchOf, RecordOf } from "./inference.ts";
import { toItem } from "./items.ts";
import { countLimitOf, type PathOptions } from "./options.ts";
import { conformed, type StandardSchema } from "./standard-schema.ts";
import { isContainer, type Listener, matchedParts } from "./stream/listener.ts";
import { type MatchSummary, Search } from "./stream/search.ts";
import { CONTEXT } from "./syntax/expression.ts";

/** What {@link records} takes besides its path, its `fields` and its `schema`. */
export interface RecordsOptions extends PathOptions {
  /** A match inside another is a record too. */
  readonly nested?: boolean | undefined;
  /** End after this many records, and stop the source. */
  readonly limit?: number | undefined;
  /** Told at the end of each field that left nodes out. By default the source's own is. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
}

/** Records to loop over with `for await`. Leaving the loop stops the source. */
export interface Records<Value> extends AsyncGenerator<Value, void> {
  /** What the path has found so far, which may be ahead of the loop. */
  readonly summary: MatchSummary;
}

/** Yields each match of a path: as an object of its `fields`, or without those as a node, checked by `schema`. */
export function records<Output>(
  source: Source,
  path: string,
  options: RecordsOptions & { readonly fields?: Fields | undefined; readonly schema: StandardSchema<Output> },
): Records<Output>;
export function records<const Declared extends Fields>(
  source: Source,
  path: string,
  options: RecordsOptions & { readonly fields: Declared },
): Records<RecordOf<Declared>>;
export function records<const Text extends string>(
  source: Source,
  path: Text,
  options?: RecordsOptions,
): Records<MatchOf<Text>>;
export function records(
  source: Source,
  path: string,
  options: RecordsOptions & { readonly fields?: Fields | undefined; readonly schema?: StandardSchema } = {},
): Records<unknown> {
  const { schema } = options;
  const limit = countLimitOf(options);
  if (schema !== undefined && typeof schema?.["~standard"]?.validate !== "function")
    throw new XmlError("XML_BAD_OPTION", "`schema` must be a Standard Schema, such as zod and valibot make");
  const handover = new Handover<unknown>();
  const fields = options.fields && new FieldReader(options.fields, options);
  const finder = new Finder(path, options, fields, (record, location) =>
    handover.push(schema ? [record, location] : record),
  );
  const receiver = new Reporter(finder.search, () => fields?.takeWarnings() ?? [], options);
  const all = handover.read(source, receiver);
  const values = limit === Infinity ? all : firstOf(all, limit);
  return Object.defineProperty(schema ? checked(values, schema) : values, "summary", {
    get: () => finder.search.summary,
  }) as Records<unknown>;
}

async function* firstOf(values: AsyncIterable<unknown>, limit: number): AsyncGenerator<unknown, void> {
  let left = limit;
  if (left === 0) return;
  for await (const value of values) {
    yield value;
    if (--left === 0) return;
  }
}

async function* checked(
  values: AsyncIterable<unknown>,
  schema: StandardSchema,
): AsyncGenerator<unknown, void> {
  for await (const value of values)
    yield await conformed(schema, ...(value as [unknown, Location | undefined]));
}

/** Makes a record of each match. */
class Finder implements Listener {
  readonly content = undefined;
  readonly search: Search;
  readonly #fields: FieldReader | undefined;
  readonly #takesNested: boolean;
  readonly #limit: number;
  readonly #emit: (record: unknown, location?: Location) => void;
  /** The match that the stream is in, unless those inside it count too. */
  #outer: Node | undefined;

  constructor(
    path: string,
    options: RecordsOptions,
    fields: FieldReader | undefined,
    emit: (record: unknown, location?: Location) => void,
  ) {
    const onValue = (value: unknown): void => {
      this.search.count++;
      emit(value);
    };
    this.#fields = fields;
    this.#takesNested = options.nested ?? false;
    this.#limit = countLimitOf(options);
    this.#emit = emit;
    this.search = new Search(path, options, {
      listener: this,
      readings: fields?.fields ?? [],
      uses: fields?.fields.map(({ expression }) => expression) ?? [CONTEXT],
      onValue: fields ? undefined : onValue,
    });
  }

  get step(): string {
    return this.#fields?.step ?? "";
  }

  getNeeds(): Needs {
    return this.search.needs;
  }

  enter(node: Node, run: Run): void {
    if (node.isMatch) this.#take(node, run);
    else if (node.tag) this.search.see(node.name);
    for (const part of matchedParts(node)) if (run.blockedOn === undefined) this.#take(part, run);
  }

  leave(node: Node): void {
    if (node === this.#outer) this.#outer = undefined;
  }

  #take(node: Node, run: Run): void {
    if (this.search.count >= this.#limit) return;
    if (this.#outer !== undefined) {
      this.search.nested++;
      return;
    }
    if (this.#fields === undefined) run.needsEndOf(node);
    const record = this.#fields?.read(node, run) ?? (run.blockedOn ? undefined : toItem(node));
    if (run.blockedOn !== undefined) return;
    // If one of its attributes has to wait, the element comes again, and must not be taken twice.
    node.isMatch = false;
    if (!this.#takesNested && isContainer(node)) this.#outer = node;
    this.search.count++;
    this.#emit(record, locationOf(node));
  }
}

/** Gives the fields' warnings when the stream ends, in whichever way. */
class Reporter extends ProxyReceiver {
  readonly #takeWarnings: () => XmlError[];
  readonly #options: RecordsOptions;

  constructor(search: Search, takeWarnings: () => XmlError[], options: RecordsOptions) {
    super(search.input);
    this.#takeWarnings = takeWarnings;
    this.#options = options;
  }

  override close(): void {
    super.close();
    this.#warn();
  }

  override abort(reason: unknown): void {
    super.abort(reason);
    this.#warn();
  }

  #warn(): void {
    const onWarning = this.#options.onWarning ?? this.getPipelineConfiguration().onWarning;
    for (const warning of this.#takeWarnings()) {
      warning.location = { systemId: this.getSystemId(), line: 0, column: 0 };
      onWarning?.(warning);
    }
  }
}
