import { readdirSync } from "node:fs";
import { join } from "node:path";
import { CheckSumFilter, StampFilter } from "@x/checksum";
import { NamePool, NamePoolConverter } from "@x/namepool";
import { Outputter } from "@x/outputter";
import { xmlSource } from "@x/parser";
import { attribute, nodeName, ProxyReceiver, ReceiverOption, Sink, startTag } from "@x/receiver-core";
import { SelectFilter, within } from "@x/select";
import { CommentStripper, IndentationStripper, WhitespaceStripper } from "@x/strip";
import { TeeOutputter } from "@x/tee";
import { ContractChecker, describeEvents, play, Recorder } from "@x/testkit";
import { mapNodes, TreeReceiver } from "@x/tree";
import { TypeCheckingFilter } from "@x/type-check";
import { Router, Valve } from "@x/valve";
import { compileSchema, SchemaValidator } from "@x/xsd";
import { ROOT } from "test-helpers";
import { describe, expect, test } from "vitest";
import { LIBRARIES } from "./workspace.ts";

const PLUGINS = Object.fromEntries(
  await Promise.all(
    LIBRARIES.flatMap(({ name }) =>
      readdirSync(join(ROOT, "packages", name, "src"), { recursive: true })
        .filter((path) => path.startsWith("plugins/"))
        .map(async (path) => {
          const { default: plugin } = await import(join(ROOT, "packages", name, "src", path));
          return [plugin.name, plugin];
        }),
    ),
  ),
);

const plugin = (name, options = {}, traits = {}) => ({
  name: `the plugin ${name}`,
  stage: (next) => PLUGINS[name].create(options, { openOutput: () => new Sink(), report() {} })(next),
  ...traits,
});
const filter = (name, stage, traits = {}) => ({ name, stage, ...traits });

const HASHES = { refuses: "entityReference" };
const STAMPS = { ...HASHES, adds: /^processingInstruction Σ/ };
const SELECTS = { drops: /^(startDocument|endDocument|docType|setUnparsedEntity)/ };
const KEEP_ALL = { keepComments: true, keepProcessingInstructions: true };

const NO_DECLARATIONS = await compileSchema(["memory:/"], {
  load: () => xmlSource('<schema xmlns="http://www.w3.org/2001/XMLSchema"/>'),
});

/** Every filter of ours, set to change as little as it can, with what it still `adds`, `drops` or `refuses`. */
const FILTERS = [
  filter("ProxyReceiver", (next) => new ProxyReceiver(next)),
  filter("CheckSumFilter", (next) => new CheckSumFilter(next), HASHES),
  filter("StampFilter", (next) => new StampFilter(next), STAMPS),
  filter("CommentStripper", (next) => new CommentStripper(next, KEEP_ALL)),
  filter("WhitespaceStripper", (next) => new WhitespaceStripper(next)),
  filter("IndentationStripper", (next) => new IndentationStripper(next)),
  filter(
    "mapNodes",
    mapNodes((node) => node),
    { refuses: "entityReference", usesTypes: true },
  ),
  filter("NamePoolConverter", (next) => new NamePoolConverter(next, new NamePool(), new NamePool())),
  filter("Outputter", (next) => new Outputter(next)),
  filter("SchemaValidator", (next) => new SchemaValidator(next, NO_DECLARATIONS, { onError() {} })),
  filter("SelectFilter", (next) => new SelectFilter(next, "/*"), SELECTS),
  filter("SelectFilter, holding", (next) => new SelectFilter(next, "/*[comment()]"), SELECTS),
  filter(
    "within",
    within("/*", (next) => new ProxyReceiver(next)),
    { usesTypes: true },
  ),
  filter(
    "within, on parts",
    within("@* | comment()", (next) => new ProxyReceiver(next)),
    { usesTypes: true },
  ),
  filter("TeeOutputter, first", (next) => new TeeOutputter(next, new Sink())),
  filter("TeeOutputter, second", (next) => new TeeOutputter(new Sink(), next)),
  filter("TreeReceiver", (next) => new TreeReceiver(next)),
  filter("TypeCheckingFilter", (next) => new TypeCheckingFilter(next), { usesTypes: true }),
  filter("Valve, primary", (next) => new Valve("other", next, new Sink())),
  filter("Valve, secondary", (next) => new Valve("urn:a", new Sink(), next)),
  filter("Router", (next) => new Router([{ create: () => next }])),
  plugin("buffer"),
  plugin("checksum", {}, HASHES),
  plugin("expect", { type: "document-node(element(*:a))" }, { usesTypes: true }),
  plugin("select", { path: "/*" }, SELECTS),
  plugin("stamp", {}, STAMPS),
  plugin("strip-comments", KEEP_ALL),
  plugin("strip-indentation"),
  plugin("strip-whitespace"),
  plugin("tee", { out: "copy" }),
  plugin("valve", { namespace: "other", out: "side" }),
  plugin("verify", {}, HASHES),
];

const { CHECKED, NO_SPECIAL_CHARACTERS, STANDALONE, USE_CDATA } = ReceiverOption;
const at = (line) => ({ systemId: "in.xml", line, column: 1 });

/** One of each event, with a location, properties and types wherever it can have them. */
const document = (text) => [
  ["startDocument", STANDALONE],
  ["docType", { name: "p:a", systemId: "a.dtd" }, at(1), CHECKED],
  ["setUnparsedEntity", "picture", "p.png", "public"],
  [
    "startElement",
    startTag(nodeName("p:a", "urn:a"), {
      attributes: [attribute("k", text, { type: "xs:token", properties: NO_SPECIAL_CHARACTERS })],
      type: "Q{urn:a}t",
      location: at(2),
      properties: CHECKED,
    }),
  ],
  ["characters", text, at(3), USE_CDATA],
  ["comment", text, at(4), CHECKED],
  ["processingInstruction", "target", text, at(5), CHECKED],
  ["characters", text, at(6), NO_SPECIAL_CHARACTERS],
  ["entityReference", "e", at(7)],
  ["endElement"],
  ["endDocument"],
];

/** Each event's line, and the line of its location. */
const linesOf = (events) =>
  events.map(
    (event) => `${describeEvents([event])} @${(event[1]?.location ?? event.find((it) => it?.line))?.line}`,
  );

/** Drives a receiver as a source must. */
async function drive(events, receiver) {
  try {
    play([["open"], ...events], receiver);
    await receiver.drain();
  } catch (error) {
    receiver.abort(error);
    throw error;
  }
  receiver.close();
  await receiver.drain();
}

test("the table has every plugin", () => {
  const missing = Object.keys(PLUGINS).filter(
    (name) => !FILTERS.some((row) => row.name === `the plugin ${name}`),
  );
  expect([Object.keys(PLUGINS).length > 10, missing]).toEqual([true, []]);
});

describe.each(FILTERS)("$name", ({ stage, adds = /^$/, drops = /^$/, refuses, usesTypes = false }) => {
  const eventsWith = (text) => document(text).filter(([method]) => method !== refuses);
  const events = eventsWith("text");
  const outputOf = async (given) => {
    const out = new ContractChecker();
    await drive(given, stage(out));
    return out;
  };

  test("passes on each event, with its location, properties and types", async () => {
    const lines = linesOf((await outputOf(events)).events.slice(1, -1));
    expect(lines.filter((line) => !adds.test(line))).toEqual(
      linesOf(events).filter((line) => !drops.test(line)),
    );
    if (refuses)
      await expect(outputOf(document("text"))).rejects.toMatchObject({ code: "XML_UNEXPANDED_ENTITY" });
  });

  test("passes on an appended item, whole or as events", async () => {
    const out = await outputOf(events.toSpliced(4, 0, ["append", { kind: "comment", value: "appended" }]));
    expect(out.describe().filter((line) => line.includes("appended"))).toHaveLength(1);
  });

  test.each([false, true])("passes on the settings, and whether types are used: %s", async (isTyped) => {
    const out = Object.assign(new Recorder(), { usesTypeAnnotations: () => isTyped });
    const [receiver, settings] = [
      stage(out),
      { onWarning() {}, requestDrain() {}, signal: new AbortController().signal },
    ];
    receiver.setPipelineConfiguration(settings);
    receiver.setSystemId("in.xml");
    play([["open"], ...events], receiver);
    expect(receiver.usesTypeAnnotations()).toBe(isTyped || usesTypes);
    expect([out.getSystemId(), out.getPipelineConfiguration()]).toMatchObject(["in.xml", settings]);
  });

  test("starts afresh, wherever its last stream ended", async () => {
    const fresh = (await outputOf(events)).describe();
    const earlier = eventsWith("secret");
    const endings = earlier.map((_, i) => [...earlier.slice(0, i), ["abort", new Error("cut")]]);
    for (const ending of [...endings, [...earlier, ["close"]]]) {
      const out = new Recorder();
      const receiver = stage(out);
      play([["open"], ...ending], receiver);
      await receiver.drain()?.catch(() => {});
      out.events.length = 0;
      await drive(events, receiver);
      expect(out.describe()).toEqual(fresh);
    }
  });

  test("reports its destination's failure at each call, ends it once, and can then be used again", async () => {
    const [failure, fresh] = [new Error("destination"), await outputOf(events)];
    for (let call = 1; call <= fresh.events.length; call++) {
      const out = new Recorder();
      out.record = (event) => {
        if (out.events.push(event) === call) throw failure;
      };
      const receiver = stage(out);
      await expect(drive(events, receiver)).rejects.toBe(failure);
      const ends = out.describe().filter((line) => line === "close" || line === "abort");
      expect(ends).toEqual([call === fresh.events.length ? "close" : "abort"]);
      const failed = out.events.length;
      await drive(events, receiver);
      expect(describeEvents(out.events.slice(failed))).toEqual(fresh.describe());
    }
  });

  test.each(["before", "after"])("reports a destination that fails to drain %s closing", async (when) => {
    const [failure, out] = [new Error("destination"), new ContractChecker()];
    const isClosed = () => out.events.at(-1)?.[0] === "close";
    out.drain = () => (isClosed() === (when === "after") ? Promise.reject(failure) : undefined);
    await expect(drive(events, stage(out))).rejects.toBe(failure);
    out.assertEnded();
  });
});
