import { NamePool, NamePoolConverter } from "@x/namepool";
import { nodeName, Sink } from "@x/receiver-core";
import { checkFilter, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, feed, rootOf, send } from "test-helpers";
import { expect, test } from "vitest";

const XML = '<p:a xmlns:p="u" k="1"><q:a xmlns:q="u" p:k="2"/></p:a>';

function usedPool() {
  const pool = new NamePool();
  feed('<other xmlns="w"/>', new Sink(), { namePool: pool });
  return pool;
}

function expectCodedIn(pool, { name, attributes, namespaces }) {
  for (const coded of [name, ...attributes.map((it) => it.name)])
    expect(pool.getName(coded.code)).toBe(coded);
  for (const binding of namespaces) expect(pool.getBinding(binding.code)).toBe(binding);
}

const tagsOf = (recorder) =>
  recorder.events.filter(([method]) => method === "startElement").map(([, tag]) => tag);

test("a parser emits names coded in its pool: a fingerprint ignores the prefix, and a code does not", () => {
  const pool = usedPool();
  const [outer, inner] = tagsOf(feed(XML, new Recorder(), { namePool: pool }));
  for (const tag of [outer, inner]) expectCodedIn(pool, tag);
  expect([outer.name.fingerprint, inner.name.fingerprint]).toEqual([
    pool.getFingerprint("u", "a"),
    pool.allocateFingerprint("u", "a"),
  ]);
  expect(outer.name.code).not.toBe(inner.name.code);
  expect(pool.getUnprefixedName(outer.name.fingerprint)).toMatchObject({ uri: "u", localName: "a" });
  expect(pool.getFingerprint("u", "absent")).toBeUndefined();
});

test("a pool is bounded, and survives a structured clone", () => {
  const pool = new NamePool({ maxNames: 4 });
  feed(XML, new Sink(), { namePool: pool });
  const restored = NamePool.restore(structuredClone(pool.export()));
  expect([0, 1, 2, 3].map((code) => restored.getName(code))).toEqual(
    [0, 1, 2, 3].map((code) => pool.getName(code)),
  );
  expect(restored.getBinding(1)).toEqual(pool.getBinding(1));
  expect(errorOf(() => feed("<new/>", new Sink(), { namePool: restored })).message).toContain("maxNames");
});

test("the converter recodes events and appended nodes, and the destination keeps its own pool", () => {
  const [oldPool, newPool, out] = [new NamePool(), usedPool(), new Recorder()];
  const converter = feed(XML, new NamePoolConverter(out, oldPool, newPool), { namePool: oldPool });
  expect(out.describe()).toEqual(feed(XML, new Recorder()).describe());
  expect(out.getPipelineConfiguration().namePool).toBe(newPool);
  converter.append(rootOf(XML, { namePool: oldPool }));
  const [, root] = out.events.at(-1);
  for (const element of [...tagsOf(out), root, root.children[0]]) expectCodedIn(newPool, element);
});

test("converting to another pool and back changes nothing", async () => {
  const [one, two] = [new NamePool(), usedPool()];
  await checkFilter((next) => new NamePoolConverter(next, one, two), { inputs: sequences() });
  fc.assert(
    fc.property(sequences(), (events) => {
      const [coded, back] = [new Recorder(), new Recorder()];
      send(events, new NamePoolConverter(coded, new NamePool(), one));
      send(coded.events.slice(1, -1), new NamePoolConverter(new NamePoolConverter(back, two, one), one, two));
      expect(back.events).toEqual(coded.events);
      expect(tagsOf(back).map((tag) => [...tag.namespaces])).toEqual(
        tagsOf(coded).map((tag) => [...tag.namespaces]),
      );
    }),
  );
});

test("a code from the wrong pool is refused", () => {
  for (const oldPool of [new NamePool(), usedPool()]) {
    const converter = new NamePoolConverter(new Sink(), oldPool, new NamePool());
    expect(errorOf(() => feed("<a/>", converter, { namePool: new NamePool() })).code).toBe("XML_WRONG_POOL");
  }
  expect(new NamePool().codeName({ ...nodeName("a"), code: 99 }).code).toBe(0);
});

test("an attribute that is appended on its own is recoded", () => {
  const [oldPool, newPool, out] = [new NamePool(), usedPool(), new Recorder()];
  const item = { kind: "attribute", name: oldPool.codeName(nodeName("k")), value: "1" };
  send([["append", item]], new NamePoolConverter(out, oldPool, newPool));
  expect(out.events[1][1].name).toBe(newPool.codeName(nodeName("k")));
});
