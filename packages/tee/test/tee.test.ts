import { Sink } from "@x/receiver-core";
import { TeeOutputter } from "@x/tee";
import { ContractChecker, checkFilter, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { feed, isPending, SlowRecorder, send } from "test-helpers";
import { expect, test } from "vitest";

const failure = new Error("branch");
const failingAt = (method) =>
  new (class extends ContractChecker {
    record(event) {
      super.record(event);
      if (event[0] === method) throw failure;
    }
  })();

test("it keeps the contract on either branch", async () => {
  await checkFilter((next) => new TeeOutputter(next, new Sink()), { inputs: sequences() });
  await checkFilter((next) => new TeeOutputter(new Sink(), next));
});

test("each branch equals the input", () => {
  fc.assert(
    fc.property(sequences(), (generated) => {
      const events = [
        ["docType", { name: "a" }],
        ["setUnparsedEntity", "u", "s", "p"],
        ["entityReference", "e"],
        ...generated,
      ];
      const branches = [new Recorder(), new Recorder(), new Recorder()];
      send(events, new TeeOutputter(...branches));
      for (const branch of branches) expect(branch.events).toEqual(send(events, new Recorder()).events);
    }),
  );
});

test.each([
  ["open", ["abort", "abort", undefined]],
  ["startElement", ["abort", "abort", "abort"]],
  ["close", ["close", "close", "abort"]],
])("when the second branch throws in %s, each opened branch is ended once", (method, ends) => {
  const branches = [new ContractChecker(), failingAt(method), new ContractChecker()];
  expect(() => feed("<a/>", new TeeOutputter(...branches))).toThrow(failure);
  expect(branches.map(({ events }) => events.at(-1)?.[0])).toEqual(ends);
  for (const branch of branches.slice(0, 2)) branch.assertEnded();
});

test("it drains at the pace of the slowest, and aborts all if one fails to", async () => {
  const [slow, slower] = [new SlowRecorder(), new SlowRecorder()];
  const drained = new TeeOutputter(slow, new Sink(), slower).drain();
  slow.release();
  expect(await isPending(drained)).toBe(true);
  slower.release();
  expect(await isPending(drained)).toBe(false);
  await expect(
    new TeeOutputter(slow, Object.assign(new Sink(), { drain: () => Promise.reject(failure) })).drain(),
  ).rejects.toBe(failure);
  expect(slow.events).toEqual([["abort", failure]]);
});

test("it uses type annotations if any destination does", () => {
  const typed = Object.assign(new Sink(), { usesTypeAnnotations: () => true });
  expect(
    [new Sink(), typed].map((last) => new TeeOutputter(new Sink(), new Sink(), last).usesTypeAnnotations()),
  ).toEqual([false, true]);
});

test("a subclass can swap the destinations, which are served in order", () => {
  const order = [];
  const [one, two] = [1, 2].map((n) => Object.assign(new Sink(), { comment: () => order.push(n) }));
  const tee = new TeeOutputter(one, two);
  tee.comment("");
  const first = tee.getFirstDestination();
  tee.setFirstDestination(tee.getSecondDestination());
  tee.setSecondDestination(first);
  tee.comment("");
  expect(order).toEqual([1, 2, 2, 1]);
});

test("each branch gets the configuration and the input's name", () => {
  const [branches, configuration] = [[new Sink(), new Sink()], { onWarning() {} }];
  const tee = new TeeOutputter(...branches);
  tee.setPipelineConfiguration(configuration);
  tee.setSystemId("a.xml");
  tee.open();
  for (const out of branches)
    expect([out.getPipelineConfiguration(), out.getSystemId()]).toEqual([configuration, "a.xml"]);
});

test("after a failure it sends no more, until it is opened again", () => {
  const out = new Recorder();
  const tee = new TeeOutputter(
    out,
    Object.assign(new Sink(), { comment: () => expect.unreachable("branch") }),
  );
  tee.open();
  expect(() => tee.comment("c")).toThrow("branch");
  expect(() => tee.characters("more")).toThrow("branch");
  send([["characters", "new"]], tee);
  expect(out.describe()).toEqual(["open", 'comment "c"', "abort", "open", 'characters "new"', "close"]);
});
