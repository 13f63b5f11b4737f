import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createTransformStream, parse, XmlParser } from "@x/parser";
import { createDuplex } from "@x/parser/node";
import { Sink, XmlError } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { ContractChecker, Recorder } from "@x/testkit";
import { errorOf, isPending, SlowRecorder } from "test-helpers";
import { expect, test, vi } from "vitest";

const parts = ["<a>", "é", "</a>"];

test.each([
  ["a string", () => parts.join("")],
  ["bytes", () => new TextEncoder().encode(parts.join(""))],
  ["an iterable", () => parts],
  ["a Node stream", () => Readable.from(parts.map((part) => Buffer.from(part)))],
  ["a web stream", () => ReadableStream.from(parts)],
])("it reads %s", async (_, source) => {
  const out = new Recorder();
  await parse(source(), out);
  expect(out.describe().join()).toBe(
    'open,startDocument,startElement a,characters "é",endElement,endDocument,close',
  );
});

test("events come as soon as their bytes have, and the caller may reuse its buffer", () => {
  const out = new Recorder();
  const parser = new XmlParser(out);
  const buffer = Buffer.alloc(1);
  for (const byte of Buffer.from(`<a k="${"v".repeat(500)}">`)) parser.write(buffer.fill(byte));
  expect(out.describe().at(-1)).toBe(`startElement a k="${"v".repeat(500)}"`);
});

test("it waits for the receiver between chunks, inside a large chunk and inside an entity", async () => {
  const entities = `<!DOCTYPE a [<!ENTITY e "${"<b/>".repeat(1000)}">]><a>${"&e;".repeat(200)}</a>`;
  for (const source of [["<a>", "<b/></a>"], `<a>${"<b/>".repeat(100_000)}</a>`, entities]) {
    const out = new SlowRecorder();
    const parsing = parse(source, out);
    expect(await isPending(parsing)).toBe(true);
    const before = out.events.length;
    out.release();
    await parsing;
    expect(before).toBeLessThan(out.events.length / 2);
  }
});

test("on failure the receiver is aborted once and the source released", async () => {
  const [cancel, out, stream] = [vi.fn(), new ContractChecker(), new PassThrough()];
  const web = new ReadableStream({ pull: (controller) => controller.enqueue("<a></b>"), cancel });
  await expect(parse(web, out)).rejects.toMatchObject({ code: "XML_MISMATCHED_TAG" });
  out.assertEnded();
  expect([out.events.at(-1)[0], cancel.mock.calls.length, web.locked]).toEqual(["abort", 1, false]);
  stream.write("<a></b>");
  await expect(parse(stream, new Sink())).rejects.toThrow(XmlError);
  expect(stream.destroyed).toBe(true);
});

test("a failing source aborts the receiver", async () => {
  const [out, failure] = [new Recorder(), new Error("disk")];
  await expect(
    parse(new ReadableStream({ pull: (controller) => controller.error(failure) }), out),
  ).rejects.toBe(failure);
  expect(out.events).toEqual([["open"], ["abort", failure]]);
  await expect(parse(42, new Sink())).rejects.toMatchObject({ code: "XML_BAD_CALL" });
});

test("a signal stops a parse that is stuck in its source or its receiver", async () => {
  const silent = new PassThrough();
  for (const [source, out] of [
    [silent, new Recorder()],
    ["<a/>", new SlowRecorder()],
  ]) {
    const controller = new AbortController();
    const parsing = parse(source, out, { signal: controller.signal });
    expect(await isPending(parsing)).toBe(true);
    controller.abort("enough");
    await expect(parsing).rejects.toBe("enough");
    expect(out.events.at(-1)).toEqual(["abort", "enough"]);
  }
  expect(silent.destroyed).toBe(true);
});

test("a receiver's error gets the place of its token, and the parser takes no more", () => {
  const out = Object.assign(new Recorder(), {
    characters() {
      throw new XmlError("MINE", "no text");
    },
  });
  const parser = new XmlParser(out);
  expect(errorOf(() => parser.write("<a>\n<b/></a>")).location).toEqual({ line: 1, column: 4 });
  expect(errorOf(() => parser.end()).code).toBe("XML_BAD_CALL");
  expect(out.describe().filter((line) => line === "abort")).toHaveLength(1);
});

test("a pipeline can be a Node stream or a web stream", async () => {
  const build = (output) => new XmlSerializer(output, { declaration: false });
  const viaWeb = (chunks) => text(ReadableStream.from(chunks).pipeThrough(createTransformStream(build)));
  for (const run of [(chunks) => pipeline(chunks, createDuplex(build), text), viaWeb]) {
    expect(await run(parts)).toBe("<a>é</a>\n");
    await expect(run(["<a>"])).rejects.toMatchObject({ code: "XML_TRUNCATED" });
  }
});
