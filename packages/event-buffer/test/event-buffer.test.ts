import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { attempt, EventBuffer } from "@x/event-buffer";
import bufferPlugin from "@x/event-buffer/plugins/buffer";
import { XmlParser } from "@x/parser";
import { ReceiverOption } from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { checkFilter, describeEvents, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, feed, isPending, rootOf, SlowRecorder, send } from "test-helpers";
import { expect, test } from "vitest";

function replayed(buffer, out = new Recorder()) {
  buffer.replay(out);
  return out;
}

test("replay equals the original, any number of times", () => {
  fc.assert(
    fc.property(sequences(), (events) => {
      const buffer = send(events, new EventBuffer());
      const flat = events.map((event) =>
        event[0] === "append" && Array.isArray(event[1]) ? ["append", event[1].flat()] : event,
      );
      for (let i = 0; i < 2; i++) expect(replayed(buffer).describe()).toEqual(describeEvents(flat));
    }),
  );
});

test("locations, declarations and flags are kept", () => {
  const xml =
    "<!DOCTYPE a [<!ENTITY u SYSTEM 's' NDATA n><!ENTITY x SYSTEM 'x'>]>\n<a>\n t&x;<!--c--><?p d?></a>";
  const original = feed(xml, new Recorder()).events.slice(1, -1);
  expect(JSON.stringify(replayed(feed(xml, new EventBuffer())).events)).toBe(JSON.stringify(original));
  const buffer = send(
    [
      ["characters", "<"],
      ["characters", "<", undefined, ReceiverOption.DISABLE_ESCAPING],
      ["characters", "<"],
    ],
    new EventBuffer(),
  );
  expect(replayed(buffer, new StringSerializer()).toString()).toBe("&lt;<&lt;");
});

test("replayAsync waits for its destination", async () => {
  const [buffer, out] = [feed(`<a>${"<b/>".repeat(10_000)}</a>`, new EventBuffer()), new SlowRecorder()];
  const replaying = buffer.replayAsync(out);
  expect([await isPending(replaying), out.events.length < 5000]).toEqual([true, true]);
  out.release();
  await replaying;
  expect(out.events).toHaveLength(20_004);
});

test("the limit counts events and appended trees", () => {
  const xml = `<a>${"<b>text</b>".repeat(100)}</a>`;
  expect(errorOf(() => feed(xml, new EventBuffer({ maxSize: 9000 }))).message).toContain("maxSize");
  expect(errorOf(() => new EventBuffer({ maxSize: 9000 }).append(rootOf(xml))).code).toBe("XML_BUFFER_LIMIT");
  const buffer = feed(xml, new EventBuffer());
  buffer.clear();
  expect([buffer.size, replayed(buffer).events]).toEqual([0, []]);
});

test("what it keeps does not pin the input", () => {
  setFlagsFromString("--expose-gc");
  const heapUsed = () => {
    runInNewContext("gc")();
    return process.memoryUsage().heapUsed;
  };
  const [buffer, before] = [new EventBuffer(), heapUsed()];
  const parser = new XmlParser(new SelectFilter(buffer, "keep"));
  const long = "long enough to be a slice";
  parser.write("<a>");
  for (let i = 0; i < 500; i++)
    parser.write(`<keep k="${long}">${long}<!--${long}--><?p ${long}?></keep><b>${"x".repeat(60_000)}</b>`);
  expect(heapUsed() - before).toBeLessThan(6_000_000);
  expect(replayed(buffer).events).toHaveLength(2500);
});

test("attempt lets through the body or else the recovery", async () => {
  const out = new Recorder();
  const recover = (to, error) => to.comment(error.message);
  const failing = (to) => {
    to.comment("lost");
    throw new Error("recovered");
  };
  const results = [
    attempt(out, (to) => to.comment("kept"), recover),
    attempt(out, failing, recover),
    await attempt(out, async (to) => to.comment("kept"), recover),
    await attempt(out, async (to) => failing(to), recover),
  ];
  expect(results).toEqual([true, false, true, false]);
  expect(out.events.map(([, text]) => text)).toEqual(["kept", "recovered", "kept", "recovered"]);
});

test("attempt does not catch a failure of the destination", () => {
  expect(
    errorOf(() => attempt(new StringSerializer(), (to) => to.comment("--"), expect.unreachable)).code,
  ).toBe("SERE0003");
});

test("the plugin keeps the contract, and lets nothing through from a failed input", async () => {
  await checkFilter(bufferPlugin.create({}), { inputs: sequences() });
  const out = new Recorder();
  errorOf(() => feed("<a><b/>", bufferPlugin.create({})(out)));
  expect(out.describe()).toEqual(["open", "abort"]);
});
