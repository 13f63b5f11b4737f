import { parse, xmlSource } from "@x/parser";
import {
  qualifiedName,
  type Receiver,
  type SingleItem,
  Sink,
  XmlError,
  type XmlNode,
} from "@x/receiver-core";
import { records, SelectFilter, within, xpath } from "@x/select";
import { Recorder } from "@x/testkit";
import { TreeBuilder } from "@x/tree";
import type { Random } from "../mutate.ts";
import { departs } from "./departures.ts";
import { Generator } from "./generate.ts";
import { NAMESPACES, Oracle } from "./oracle.ts";

const options = { namespaces: NAMESPACES };

/** Zero keeps its sign, and NaN equals itself. */
function show(value: unknown): string {
  return JSON.stringify(value, (key, field) => {
    if (key === "inherited" || key === "properties") return undefined;
    if (typeof field === "number") return Object.is(field, -0) ? "-0" : String(field);
    return field?.kind === "attribute" ? [field.name, field.value] : field;
  });
}

function differ(what: string, ours: unknown, expected: unknown): string | undefined {
  return show(ours) === show(expected) ? undefined : `${what}: ${show(ours)}, and not ${show(expected)}`;
}

async function itemsOf(xml: string, stage: (next: Receiver) => Receiver): Promise<readonly SingleItem[]> {
  const builder = new TreeBuilder();
  await parse(xml, stage(builder));
  return builder.items;
}

async function all<Value>(values: AsyncIterable<Value>): Promise<Value[]> {
  const list: Value[] = [];
  for await (const value of values) list.push(value);
  return list;
}

/** One generated document and expression, and what is wrong with our answers, if anything. */
export async function examinePath(random: Random): Promise<string | undefined> {
  const generator = new Generator(random);
  const [xml, depth] = [generator.document(), random(4)];
  const expression = random(3) === 0 ? generator.any(depth, true) : generator.nodes(depth, true);
  const field = `${["string", "count", "name"][random(3)]}(${generator.nodes(random(2), false)})`;
  const [document] = (await itemsOf(xml, (next) => next)) as XmlNode[];
  const oracle = new Oracle(xml);
  try {
    const result = xpath(expression, options)(document);
    // A low limit makes whatever waits be tried early, on a tree that is still growing.
    const limited = { ...options, maxRecordSize: random(2) === 0 ? 50 + random(1500) : undefined };
    const finding =
      (await compareStreams(xml, expression, result, limited)) ??
      (departs(expression, xml) ? undefined : compareWithLibxml2(oracle, expression, result, document)) ??
      (Array.isArray(result) ? await compareFields(xml, oracle, expression, field, limited) : undefined);
    return finding && `${expression}\n  on ${xml}\n  ${finding}`;
  } catch (error) {
    if (error instanceof XmlError && error.code === "XML_BUFFER_LIMIT") return undefined;
    return `${expression}\n  on ${xml}\n  threw ${(error as Error).stack}`;
  } finally {
    oracle.dispose();
  }
}

async function compareStreams(
  xml: string,
  expression: string,
  result: unknown,
  limited: typeof options,
): Promise<string | undefined> {
  const nested = { ...limited, nested: true };
  const selected = await itemsOf(xml, (next) => new SelectFilter(next, expression, nested));
  const finding =
    differ("selected", selected, [result].flat()) ??
    differ("as records", await all(records(xmlSource(xml), expression, nested)), [result].flat());
  if (finding !== undefined || !Array.isArray(result)) return finding;
  const [plain, passed, counter] = [
    new Recorder(),
    new Recorder(),
    new SelectFilter(new Sink(), expression, limited),
  ];
  await parse(xml, plain);
  await parse(xml, within(expression, (next) => next, limited)(passed));
  await parse(xml, counter);
  const { count, nested: inner } = counter.summary;
  return (
    differ("through within", passed.describe(), plain.describe()) ??
    differ("counted", count + inner, result.length)
  );
}

function compareWithLibxml2(
  oracle: Oracle,
  expression: string,
  result: unknown,
  document: XmlNode,
): string | undefined {
  if (!Array.isArray(result)) return differ("libxml2", result, oracle.value(expression));
  const everything = xpath("/descendant-or-self::node()")(document) as XmlNode[];
  const places = (result as XmlNode[]).map((node, i) => {
    const [owner] =
      node.kind === "attribute"
        ? (xpath(`(${expression})[${i + 1}]/..`, options)(document) as XmlNode[])
        : [node];
    const name = "name" in node ? qualifiedName(node.name) : "target" in node ? node.target : "";
    return `${everything.length - 1 - everything.indexOf(owner)} ${name}`;
  });
  return differ("libxml2", places, oracle.places(expression));
}

async function compareFields(
  xml: string,
  oracle: Oracle,
  expression: string,
  field: string,
  limited: typeof options,
): Promise<string | undefined> {
  if (departs(`${expression} ${field}`, xml)) return undefined;
  const path = /^[^|]*\w$/.test(expression) ? `${expression}/self::*` : `(${expression})[self::*]`;
  const found = await all(records(xmlSource(xml), path, { ...limited, nested: true, fields: { field } }));
  return differ(
    `the field ${field}`,
    found.map((record) => record.field),
    oracle.fields(path, field),
  );
}
