import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { PassThrough, Writable } from "node:stream";
import { Canonicalizer } from "@x/c14n";
import { parse } from "@x/parser";
import { ProxyReceiver, startTag } from "@x/receiver-core";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { errorOf, feed, isPending, scratch, send, through, turn } from "test-helpers";
import { describe, expect, test } from "vitest";

const LARGE = `<a>${"<b>text</b>".repeat(50_000)}</a>`;
const listeners = (stream) => stream.listenerCount("error") + stream.listenerCount("close");

describe.each([XmlSerializer, Canonicalizer])("$name", (Writer) => {
  test.each([
    ["is full", LARGE, true],
    ["is full and not ours to end", LARGE, false],
    ["waits for input", "<a><b/>", true],
  ])(
    "a stream that is destroyed while it %s fails the parse, and the source is released",
    async (_, xml, end) => {
      const [source, destination] = [new PassThrough(), new PassThrough()];
      source.write(xml);
      const parsing = parse(source, new Writer(destination, { end }));
      expect(await isPending(parsing)).toBe(true);
      destination.destroy();
      await expect(parsing).rejects.toMatchObject({ code: "ERR_STREAM_PREMATURE_CLOSE" });
      expect([source.destroyed, listeners(destination)]).toEqual([true, 0]);
    },
  );

  test("a stream that fails, is gone already or cannot be made gives its own error", async () => {
    const [failing, failure] = [new PassThrough(), new Error("gone")];
    const parsing = parse(LARGE, new Writer(failing));
    await turn();
    failing.destroy(failure);
    await expect(parsing).rejects.toBe(failure);
    await expect(parse("<a/>", new Writer(failing))).rejects.toBe(failure);
    const out = new Writer(createWriteStream(join(scratch(), "absent/file")));
    await turn();
    await expect(parse(new PassThrough(), out)).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("a web stream whose reader cancels fails a parse that waits for input", async () => {
    const { readable, writable } = new TransformStream();
    const parsing = parse(new PassThrough(), new Writer(writable));
    await readable.cancel("enough");
    await expect(parsing).rejects.toBe("enough");
  });

  test("failing parses leave no listener on a stream that is not theirs to end", async () => {
    const [full, flowing] = [new PassThrough(), new PassThrough().resume()];
    for (let i = 0; i < 3; i++) {
      await expect(parse("<a><b/>", new Writer(flowing, { end: false }))).rejects.toThrow();
      await expect(parse("<a/>", new Writer(flowing, { end: false }), { maxDepth: 0 })).rejects.toThrow();
      const signal = AbortSignal.timeout(5);
      await expect(parse(LARGE, new Writer(full, { end: false }), { signal })).rejects.toThrow();
    }
    const broken = new Writable({ write: (_bytes, _encoding, done) => done(new Error("full")) });
    await expect(parse("<a/>", new Writer(broken, { end: false }))).rejects.toThrow("full");
    await turn();
    expect([full, flowing, broken].map(listeners)).toEqual([0, 0, 0]);
  });

  test("it starts afresh after a failure, and takes a web stream again", async () => {
    const blocks = [];
    const stream = new WritableStream({ write: (bytes) => void blocks.push(bytes) });
    const out = new Writer(stream, { end: false, declaration: false, indent: true });
    errorOf(() => feed("<!DOCTYPE x><x xmlns='u'><![CDATA[secret]]><y>", out));
    await parse("<a>1</a>", out);
    await parse("<a>2</a>", out);
    expect([String(Buffer.concat(blocks)).replaceAll("\n", ""), stream.locked]).toEqual([
      "<a>1</a><a>2</a>",
      false,
    ]);
  });

  test("a number is written as its value, and undefined is refused", () => {
    const blocks = [];
    const out = () => new Writer((bytes) => void blocks.push(bytes));
    const tag = startTag("a");
    const numbered = {
      ...tag,
      attributes: [{ name: tag.name, value: 0, type: "xs:untypedAtomic", properties: 0 }],
    };
    send([["startElement", numbered], ["characters", 5], ["comment", 6], ["endElement"]], out());
    expect(String(Buffer.concat(blocks)).replace("<!--6-->", "").trim()).toBe('<a a="0">5</a>');
    expect(errorOf(() => send([["characters", undefined]], out())).code).toBe("XML_BAD_CALL");
  });
});

test("a filter that puts up with its destination's failure keeps the parse going", async () => {
  const [source, destination] = [new PassThrough(), new PassThrough()];
  const tolerant = new ProxyReceiver(new XmlSerializer(destination));
  tolerant.drain = () =>
    tolerant
      .getNextReceiver()
      .drain()
      ?.catch(() => {});
  const parsing = parse(source, tolerant);
  destination.destroy();
  expect(await isPending(parsing)).toBe(true);
  source.end("<a/>");
  await parsing;
});

test("a string keeps what finished streams wrote, and nothing of one that failed", async () => {
  const out = new StringSerializer({ declaration: false });
  await parse("<a/>", out);
  await expect(parse(["<secret>text<b/>", "&"], out)).rejects.toThrow();
  await parse("<c/>", out);
  expect(out.toString()).toBe("<a/>\n<c/>\n");
});

test("a comment at the end of a line stays there, and does not stop indentation", () => {
  const expected = "<a>\n  <b/> <!--c-->\n  <d>\n    <e/>\n  </d>\n</a>";
  expect(through("<a><b/>  <!--c-->\n<d><e/></d></a>", undefined, { indent: true })).toBe(expected);
  expect(through(expected, undefined, { indent: true })).toBe(expected);
  expect(through("<p><b/> <!--c--><i/></p>", undefined, { indent: true })).toBe("<p><b/> <!--c--><i/></p>");
});

test("byteCount has what waits and what was handed over, but not what an abort dropped", () => {
  const out = new XmlSerializer(() => {});
  out.open();
  out.comment("é");
  expect(out.byteCount).toBe(10);
  out.drain();
  out.comment("");
  expect(out.byteCount).toBe(18);
  out.abort(new Error("stop"));
  expect(out.byteCount).toBe(10);
});
