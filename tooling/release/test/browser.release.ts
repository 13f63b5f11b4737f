import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { outputOf, ROOT } from "test-helpers";
import { expect, onTestFinished, test } from "vitest";
import { LIBRARIES, readText } from "../../rules/test/workspace.ts";
import { streamThrough } from "./page.js";

async function bundle(contents, options) {
  const stdin = { contents, resolveDir: join(ROOT, "examples") };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    format: "esm",
    platform: "browser",
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

const records = "<i k='é'>Привет &amp; 🌲</i>\n".repeat(20_000);
const DOCUMENTS = {
  "/utf-8.xml": `<r xmlns="urn:r">${records}</r>`,
  "/cp1252.xml": Buffer.from('<?xml version="1.0" encoding="windows-1252"?><r>\x80\x93</r>', "latin1"),
  "/broken.xml": `<r>${records}€🌲 & </r>`,
};

test("Chromium streams a fetched document to the same values as Node, and queries, edits and validates one", async () => {
  const files = {
    ...DOCUMENTS,
    "/orders.xml": readText("examples/orders.xml"),
    "/orders.xsd": readText("examples/orders.xsd"),
    "/": "<!doctype html>",
    "/strict": `<!doctype html><meta http-equiv="Content-Security-Policy" content="script-src 'self'">`,
    "/page.js": await bundle(readText("tooling/release/test/page.js")),
  };
  const server = createServer(({ url }, response) => {
    response.setHeader("content-type", url.endsWith(".js") ? "text/javascript" : "text/html");
    response.end(files[url]);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;

  const executablePath = process.env.CHROMIUM ?? outputOf("which", ["chromium"]).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const [path, modules] of [
    ["/strict", 0],
    ["/", 1],
  ]) {
    await page.goto(origin + path);
    expect(await page.evaluate(`import("/page.js").then((page) => page.queryAndEdit("/utf-8.xml"))`)).toEqual(
      {
        csv: "k,text\né,Привет & 🌲\n",
        edited: `<r xmlns="urn:r"><i k='é'>Привет &amp; 🌲</i>\n</r>`,
        modules,
      },
    );
  }
  const results = [];
  for (const path of Object.keys(DOCUMENTS)) {
    results.push(await page.evaluate(`import("/page.js").then((page) => page.streamThrough("${path}"))`));
    expect(results.at(-1)).toEqual(await streamThrough(origin + path));
  }
  expect(results).toMatchObject([
    { sigma2: expect.stringMatching(/^\w{64}$/) },
    { copy: expect.stringContaining("€“") },
    { error: expect.stringMatching(/^20001:4: /) },
  ]);
  expect(
    await page.evaluate(
      `import("/page.js").then((page) => page.validate("${origin}/orders.xsd", "/orders.xml"))`,
    ),
  ).toEqual([expect.stringMatching(/^10:5: \/orders\/order\[2\]\/total: "n\/a" is not a valid xs:decimal/)]);
});

test.each(LIBRARIES)("$name bundles for a browser, at the size that the docs give", async ({ name }) => {
  const external = name === "receiver-core" ? [] : ["@x/receiver-core"];
  const entries = name === "receiver-core" ? [name, `${name}/output`] : [name];
  const code = await bundle(entries.map((entry) => `export * from "@x/${entry}";`).join(""), {
    minify: true,
    external,
  });
  const size = gzipSync(code).length / 1000;
  const documented = Number(
    new RegExp(`\`@x/${name}\` \\| ([\\d.]+)`).exec(readText("docs/performance.md"))?.[1],
  );
  expect(Math.abs(size - documented), `${name} is ${size.toFixed(1)} kB`).toBeLessThan(0.1 + size * 0.05);
});
