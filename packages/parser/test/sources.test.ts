import { getEventListeners } from "node:events";
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { createTransformStream, parse } from "@x/parser";
import { htmlEntities } from "@x/parser/html-entities";
import { createDuplex } from "@x/parser/node";
import { ProxyReceiver, Sink } from "@x/receiver-core";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { Recorder } from "@x/testkit";
import { linesOf, scratch, turn } from "test-helpers";
import { expect, test } from "vitest";

const LARGE = `<a>${"<b>text</b>".repeat(200_000)}</a>`;
const build = (output) => new XmlSerializer(output, { declaration: false });

test.each([{ signal: AbortSignal.abort() }, { maxDepth: -1 }])(
  "a missing file with %o gives one rejection",
  async (options) => {
    const stream = createReadStream(join(scratch(), "absent"));
    await expect(parse(stream, new Sink(), options)).rejects.toThrow();
    // An error event that nobody hears would fail the run.
    await new Promise((resolve) => (stream.closed ? resolve() : stream.on("close", resolve)));
  },
);

test("it reads a file handle's web stream", async () => {
  const file = await open(join(scratch({ f: "<a>é</a>" }), "f"));
  const out = new StringSerializer({ declaration: false });
  await parse(file.readableWebStream(), out);
  await file.close();
  expect(out.toString()).toBe("<a>é</a>\n");
});

test("a web stream errors when its signal fires while it is idle", async () => {
  const [controller, out] = [new AbortController(), new Recorder()];
  const { readable, writable } = createTransformStream(() => out, { signal: controller.signal });
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const read = reader.read();
  await writer.write("<a>");
  controller.abort("enough");
  await expect(read).rejects.toBe("enough");
  await expect(writer.closed).rejects.toBe("enough");
  expect([out.events.at(-1), getEventListeners(controller.signal, "abort")]).toEqual([
    ["abort", "enough"],
    [],
  ]);
});

test("a web stream whose reader cancels aborts its pipeline and its source", async () => {
  const out = new Recorder();
  const source = new TransformStream();
  const writer = source.writable.getWriter();
  const piped = source.readable.pipeThrough(createTransformStream(() => out));
  await writer.write("<a>");
  await turn();
  await piped.cancel("enough");
  await expect(writer.closed).rejects.toBe("enough");
  expect(out.events.at(-1)).toEqual(["abort", "enough"]);
});

test.each([
  ["Node", (counted) => createDuplex(counted).end(LARGE)],
  ["web", (counted) => ReadableStream.from([LARGE]).pipeThrough(createTransformStream(counted))],
])("a %s stream that is not read holds a large chunk back", async (_, start) => {
  let elements = 0;
  const stream = start((output) =>
    Object.assign(new ProxyReceiver(build(output)), {
      endElement() {
        elements++;
        this.next.endElement();
      },
    }),
  );
  const iterator = stream[Symbol.asyncIterator]();
  const first = await iterator.next();
  await turn();
  expect(elements).toBeLessThan(40_000);
  expect(Buffer.from(first.value) + (await text(iterator))).toBe(`${LARGE}\n`);
});

test("a Node stream obeys the encoding of a write", async () => {
  const stream = createDuplex(build);
  stream.write(Buffer.from("<a>é").toString("base64"), "base64");
  stream.write("c3a9", "hex");
  stream.end("é</a>");
  expect(await text(stream)).toBe("<a>ééé</a>\n");
});

test.each([
  ['[<!ENTITY % names SYSTEM "x">%names;]', htmlEntities, 'entityReference "prod"', "XML_UNEXPANDED_ENTITY"],
  ['[<!ENTITY % names SYSTEM "x">%names;]', { ...htmlEntities }, 'characters "∏"', "XML_UNEXPANDED_ENTITY"],
  ['SYSTEM "x"', htmlEntities, 'characters "∏"', "XML_GUESSED_ENTITY"],
  ['PUBLIC "-//W3C//DTD XHTML 1.1//EN" "x"', htmlEntities, 'characters "∏"', undefined],
])("HTML's names after <!DOCTYPE a %s>", (declarations, entities, line, code) => {
  const warnings = [];
  const lines = linesOf(`<!DOCTYPE a ${declarations}><a>&prod;</a>`, {
    entities,
    onWarning: (it) => warnings.push(it),
  });
  expect([lines[2], warnings.at(-1)?.code]).toEqual([line, code]);
});
