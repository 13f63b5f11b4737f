import { Canonicalizer } from "@x/c14n";
import { CheckSumFilter } from "@x/checksum";
import { insert, remove, rename, setValue } from "@x/edit";
import { XmlParser } from "@x/parser";
import { pipe, Sink, type Source, type Stage } from "@x/receiver-core";
import { type MatchSummary, records, SelectFilter, within } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { Recorder } from "@x/testkit";
import type { Random } from "../mutate.ts";
import { Generator } from "../xpath/generate.ts";

/** A use of the parser by receivers that decline. It notes all that a user could see. */
export interface Job {
  readonly name: string;
  readonly preserve?: boolean;
  /** Whether a path may run into its limit. */
  readonly isLimited?: boolean;
  run(source: Source, note: (result: unknown) => void): Promise<void>;
}

const PATHS = [
  "b",
  "c",
  "div",
  "p:d",
  "/a/b",
  "b/c",
  "a[c]",
  "b[2]",
  "b[@k]",
  "c/@k",
  "//comment()",
  "b/text()",
];
const FIELDS = [
  "b",
  "c[1]",
  "(.//c)[1]",
  "(.//b)[2]/@k",
  "string(.//a)",
  "(.//div)[position() < 3][last()]",
  "b[.//c]/@n",
  "(.//b)[1][(.//b)[2]]",
  "@k",
  "b/@n",
  "count(.//b)",
  "b/text()",
  "../c",
  "name(c/..)",
  ".",
  "*[2]",
];
const EDITS: readonly Stage[] = [
  remove(),
  remove(),
  setValue("new\nline"),
  rename("e"),
  insert("<n o='1'/>", { parser: XmlParser, position: "after" }),
  (next) => next,
];

const bytesTo = (note: (result: unknown) => void) => (bytes: Uint8Array) => note(Buffer.from(bytes));

export function randomJob(random: Random): Job {
  const pick = <Value>(list: readonly Value[]): Value => list[random(list.length)];
  const generator = new Generator(random);
  const path = (): string => (random(2) === 0 ? pick(PATHS) : generator.nodes(random(2), true));
  const field = (): string => (random(2) === 0 ? pick(FIELDS) : generator.any(1 + random(2), false));
  const preserve = random(2) === 0;
  const maxRecordSize = random(4) === 0 ? 100 + random(600) : undefined;
  const isLimited = maxRecordSize !== undefined;
  const check = (): Job => ({
    name: "check",
    preserve: random(8) === 0,
    run: (source) => source(new Sink()),
  });

  return pick<() => Job>([
    check,
    check,
    () => ({
      name: "serialize",
      preserve,
      run: (source, note) => source(new XmlSerializer(bytesTo(note), { preserve })),
    }),
    () => {
      const options = { comments: random(2) === 0, exclusive: random(2) === 0 };
      const name = `canonicalize ${JSON.stringify(options)}`;
      return { name, run: (source, note) => source(new Canonicalizer(bytesTo(note), options)) };
    },
    () => {
      const attributeOrder = pick(["sorted", "sorted", "document"] as const);
      return {
        name: `checksum ${attributeOrder}`,
        async run(source, note) {
          const filter = new CheckSumFilter(new Sink(), { attributeOrder });
          await source(filter);
          note(filter.getStamps());
        },
      };
    },
    () => {
      const expression = random(3) === 0 ? generator.any(1 + random(2), true) : path();
      const [nested, kind] = [random(4) === 0, random(3)];
      return {
        name: `select ${expression}, nested ${nested}, to destination ${kind}, limit ${maxRecordSize}`,
        isLimited,
        async run(source, note) {
          const recorder = new Recorder();
          const out = [recorder, new Sink(), new XmlSerializer(bytesTo(note))][kind];
          const filter = new SelectFilter(out, expression, { nested, maxRecordSize });
          await source(filter).finally(() => note(recorder.describe()));
          note(filter.summary);
        },
      };
    },
    () => {
      const [expression, fields] = [
        path(),
        random(5) === 0 ? undefined : { x: field(), y: [field()] as [string] },
      ];
      return {
        name: `records ${expression} ${JSON.stringify({ fields, maxRecordSize })}`,
        isLimited,
        async run(source, note) {
          const found = fields
            ? records(source, expression, { fields, maxRecordSize })
            : records(source, expression, { maxRecordSize });
          for await (const record of found) note(record);
          note(found.summary);
        },
      };
    },
    () => {
      const edits = Array.from({ length: 1 + random(2) }, () => [path(), random(EDITS.length)] as const);
      return {
        name: `edit ${JSON.stringify(edits)}`,
        preserve,
        run(source, note) {
          const onSummary = (summary: MatchSummary): void => note(summary);
          const stages = edits.map(([at, i]) =>
            within(at, EDITS[i], { onSummary, createsAttributes: i === 2 }),
          );
          return source(pipe(...stages, new XmlSerializer(bytesTo(note), { preserve })));
        },
      };
    },
  ])();
}
