import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { Agent, createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { outputOf, ROOT, scratch } from "test-helpers";
import { expect, onTestFinished, test, vi } from "vitest";
import { handle } from "../server.js";

const LARGE = `<a>${"<b>text</b><!--c-->".repeat(1_000_000)}</a>`;
const descriptors = () => (existsSync("/proc/self/fd") ? readdirSync("/proc/self/fd").length : 0);
const ours = (stream) => ["error", "close", "readable"].map((event) => stream.listenerCount(event));

/** The example on 127.0.0.1. `settled` waits until every handler has ended, and checks that it left nothing. */
async function serve(files = { f: "<a/>" }) {
  const file = join(scratch(files), "f");
  const leakChecks = [];
  let [started, pending] = [0, 0];
  const server = createServer(async (incoming, response) => {
    const before = ours(response);
    [started, pending] = [started + 1, pending + 1];
    await handle(file, incoming, response);
    pending--;
    leakChecks.push(
      () =>
        ours(response).some((count, i) => count > before[i]) ||
        (!incoming.destroyed && incoming.listenerCount("readable") > 0),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const open = descriptors();
  return {
    send: (method, agent = false) =>
      request({ host: "127.0.0.1", port: server.address().port, method, agent }).on("error", () => {}),
    reached: (count) => vi.waitFor(() => expect(started).toBe(count), 10_000),
    settled: () =>
      vi.waitFor(
        () =>
          expect([pending, leakChecks.filter((leaks) => leaks()).length, descriptors() <= open]).toEqual([
            0,
            0,
            true,
          ]),
        10_000,
      ),
  };
}

async function answerTo(outgoing) {
  const [response] = await once(outgoing, "response");
  return [response.statusCode, await text(response)];
}

test("a bad upload is answered, early or late, and its connection serves the next", async () => {
  const { send, settled } = await serve();
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  const unfinished = send("POST");
  unfinished.write("<a></b>");
  expect(await answerTo(unfinished)).toEqual([400, expect.stringMatching(/^1:4: <\/b> does not match/)]);
  unfinished.destroy();
  expect((await answerTo(send("POST", agent).end(`&${LARGE}`)))[0]).toBe(400);
  expect((await answerTo(send("POST", agent).end("<a>")))[0]).toBe(400);
  const good = send("POST", agent).end("<a/>");
  expect(await answerTo(good)).toEqual([200, `${createHash("sha256").update("<a></a>").digest("hex")}\n`]);
  agent.destroy();
  await settled();
});

test("uploads that are cut off leave nothing behind", async () => {
  const { send, reached, settled } = await serve();
  const uploads = Array.from({ length: 20 }, () => send("POST"));
  for (const upload of uploads) upload.write("<a><b>");
  await reached(20);
  for (const upload of uploads) upload.destroy();
  await settled();
});

test("200 downloads that the client abandons leave nothing behind", async () => {
  const { send, reached, settled } = await serve({ f: LARGE });
  for (let round = 0; round < 40; round++) {
    const downloads = Array.from({ length: 5 }, () => send("GET").end());
    await Promise.all(downloads.map((download) => once(download, "response").then(() => download.destroy())));
  }
  await reached(200);
  await settled();
});

test("a download is whole, or it is refused or cut off", async () => {
  expect(await answerTo((await serve({ f: "<a><!--c--></a>" })).send("GET").end())).toEqual([
    200,
    expect.stringContaining("<a/>"),
  ]);
  expect((await answerTo((await serve({})).send("GET").end()))[0]).toBe(500);
  await expect(answerTo((await serve({ f: LARGE.slice(0, 500_000) })).send("GET").end())).rejects.toThrow(
    "aborted",
  );
});

test("a worker's standard output is left open", () => {
  const code = `(async () => {
    const [{ parse }, { XmlSerializer }] = await Promise.all([import("@x/parser"), import("@x/serializer")]);
    for (const xml of ["<a/>", "<b/>"]) await parse(xml, new XmlSerializer(process.stdout, { declaration: false }));
  })()`;
  const main = `new (require("node:worker_threads").Worker)(${JSON.stringify(code)}, { eval: true })`;
  expect(outputOf(process.execPath, ["-e", main], { cwd: join(ROOT, "examples") })).toBe("<a/>\n<b/>\n");
});
