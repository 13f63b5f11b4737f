import { runInNewContext } from "node:vm";
import { attempt, EventBuffer } from "@x/event-buffer";
import bufferPlugin from "@x/event-buffer/plugins/buffer";
import { NamePool } from "@x/namepool";
import { parse } from "@x/parser";
import { Sink } from "@x/receiver-core";
import { TeeOutputter } from "@x/tee";
import { ContractChecker, Recorder } from "@x/testkit";
import { errorOf, feed, isPending, SlowRecorder, send, through, turn } from "test-helpers";
import { expect, test } from "vitest";

const gate = (out, context) => bufferPlugin.create({}, context)(out);
const replayed = (buffer) => {
  const out = new Recorder();
  buffer.replay(out);
  return out.describe().filter((line) => !/^(end|startDocument)/.test(line));
};

test.each([
  ["a parser", (tee) => parse("<a/>", tee)],
  ["code of one's own", async (tee) => send([["comment", "c"]], tee)],
])("nothing is released when a later branch fails on closing, driven by %s", async (_, drive) => {
  const out = new ContractChecker();
  const failing = Object.assign(new Sink(), { close: () => expect.unreachable("late") });
  await expect(drive(new TeeOutputter(gate(out), failing))).rejects.toThrow("late");
  await turn();
  expect(out.describe()).toEqual(["open", "abort"]);
});

test("no more is released after the signal has fired", async () => {
  const [out, controller] = [new SlowRecorder(), new AbortController()];
  const drain = out.drain.bind(out);
  out.drain = () => (out.events.length > 1 ? drain() : undefined);
  const parsing = parse(`<a>${"<b/>".repeat(10_000)}</a>`, gate(out), { signal: controller.signal });
  expect(await isPending(parsing)).toBe(true);
  controller.abort("enough");
  await expect(parsing).rejects.toBe("enough");
  const sent = out.events.length;
  out.release();
  await turn();
  expect([out.events.length, sent < 10_000, out.events.at(-1)]).toEqual([sent, true, ["abort", "enough"]]);
});

test("nothing is released once a filter has reported a failure", async () => {
  const out = new Recorder();
  await parse("<a/>", gate(out, { hasFailed: () => true }));
  expect(out.describe()).toEqual(["open", "abort"]);
});

test("it is released to a source that never waits", async () => {
  expect(through("<a>x</a>", gate)).toBe("<a>x</a>");
  const out = new Recorder();
  send([["comment", "c"]], gate(out));
  await turn();
  expect(out.describe()).toEqual(["open", 'comment "c"', "close"]);
});

test("a buffer keeps the streams that closed, and drops one that failed", () => {
  const namePool = new NamePool();
  const buffer = new EventBuffer({ namePool });
  expect(buffer.getNamePool()).toBe(namePool);
  feed("<a/>", buffer);
  errorOf(() => feed("<secret>", buffer));
  feed("<b/>", buffer);
  expect(replayed(buffer)).toEqual(["startElement a", "startElement b"]);
});

test("it does not keep the caller's array", () => {
  const [buffer, members] = [new EventBuffer(), [1, [2]]];
  buffer.append(members);
  members.fill(0);
  expect(replayed(buffer)).toEqual(["append [1,2]"]);
});

test("attempt awaits any thenable", async () => {
  const out = new Recorder();
  const foreign = () => runInNewContext("Promise.reject(new Error('far'))");
  expect(await attempt(out, foreign, (to, error) => to.comment(error.message))).toBe(false);
  const late = (to) =>
    runInNewContext("Promise.resolve()")
      .then(turn)
      .then(() => to.comment("late"));
  expect(await attempt(out, expect.unreachable, late)).toBe(false);
  expect(out.events.map(([, text]) => text)).toEqual(["far", "late"]);
});
