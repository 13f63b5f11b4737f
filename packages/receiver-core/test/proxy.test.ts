import { NamePool } from "@x/namepool";
import { parse } from "@x/parser";
import { nodeName, ProxyReceiver, Sink, withAttribute, withName } from "@x/receiver-core";
import { ContractChecker, Recorder } from "@x/testkit";
import { feed, isPending, send, turn } from "test-helpers";
import { expect, test } from "vitest";

class Late extends ProxyReceiver {
  constructor(next, work) {
    super(next);
    this.work = work;
  }
  async beforeClose() {
    await turn();
    await this.work(this.next);
  }
  // As the guide has it, without `super`.
  drain() {
    return this.next.drain();
  }
}

test("an async beforeClose is awaited before the destination is closed", async () => {
  const out = new ContractChecker();
  await parse("<a/>", new ProxyReceiver(new Late(out, (next) => next.comment("last"))));
  expect(out.describe().slice(-2)).toEqual(['comment "last"', "close"]);
});

test("one that fails aborts the destination and fails that stream only", async () => {
  const [out, failures] = [new Recorder(), [new Error("late")]];
  const filter = new Late(out, () => failures.length > 0 && Promise.reject(failures.pop()));
  await expect(parse("<a/>", filter)).rejects.toThrow("late");
  expect(out.describe().at(-1)).toBe("abort");
  await parse("<a/>", filter);
  expect(out.describe().at(-1)).toBe("close");
});

test("a signal aborts the destination of one that never ends", async () => {
  const [out, controller] = [new ContractChecker(), new AbortController()];
  const parsing = parse("<a/>", new Late(out, () => new Promise(() => {})), { signal: controller.signal });
  expect(await isPending(parsing)).toBe(true);
  controller.abort("enough");
  await expect(parsing).rejects.toBe("enough");
  await turn();
  expect(out.events.at(-1)).toEqual(["abort", "enough"]);
});

test("a proxy passes on declarations, references and what its destination wants", () => {
  const events = [
    ["docType", { name: "a" }, undefined, 8],
    ["setUnparsedEntity", "u", "s", "p"],
    ["entityReference", "e", undefined],
  ];
  const out = new Recorder();
  const proxy = send(events, new ProxyReceiver(out));
  expect(out.events.slice(1, -1)).toEqual(events);
  const typed = new ProxyReceiver(Object.assign(new Sink(), { usesTypeAnnotations: () => true }));
  expect([proxy, typed].map((it) => [it.usesTypeAnnotations(), it.handlesAppend()])).toEqual([
    [false, false],
    [true, true],
  ]);
  expect([proxy.getNextReceiver() === out, proxy.getUnderlyingReceiver() === out]).toEqual([true, true]);
});

test("a method that is replaced between streams is the one that is called", () => {
  const [out, seen] = [new Sink(), []];
  const proxy = feed("<a>1</a>", new ProxyReceiver(new ProxyReceiver(out)));
  out.characters = (text) => seen.push(text);
  feed("<a>2</a>", proxy);
  expect(seen).toEqual(["2"]);
});

test("changed copies of a tag are coded in its name pool", () => {
  const namePool = new NamePool();
  const out = feed('<a xmlns="u"/>', new Recorder(), { namePool });
  const [, tag] = out.events[2];
  expect(out.getNamePool()).toBe(namePool);
  for (const name of ["b", { ...tag.name, localName: "b" }, nodeName("b", "u")])
    expect(namePool.getName(withName(tag, name).name.code)).toMatchObject({ uri: "u", localName: "b" });
  const { attributes, namespaces } = withAttribute(tag, nodeName("p:k", "v"), "1");
  expect(namePool.getName(attributes[0].name.code).localName).toBe("k");
  expect([...namespaces].map(({ code }) => namePool.getBinding(code).uri)).toEqual(["u", "v"]);
  const foreign = { ...tag, name: { ...tag.name } };
  expect(withName(foreign, { ...foreign.name, localName: "b" }).name.code).toBeUndefined();
});
