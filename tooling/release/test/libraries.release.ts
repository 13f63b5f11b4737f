import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf } from "test-helpers";
import { expect, test } from "vitest";
import { LIBRARIES } from "../../rules/test/workspace.ts";
import { installed, tarballOf, tool } from "./tarballs.ts";

/** For each library, an expression with `lib`, `core`, `send` and `log`, and what it must give. */
const USES = {
  "receiver-core": ["send(core.pipe((next) => new core.ProxyReceiver(next), log)), log.seen", "a"],
  parser: [
    "await lib.parse(Buffer.from('<?xml version=\"1.0\" encoding=\"cp1252\"?><a>\\x80</a>', 'latin1'), log), log.seen",
    "a€",
  ],
  serializer: ["send(new lib.StringSerializer()).toString().trim()", "<a/>"],
  checksum: ["send(new lib.CheckSumFilter(log)).getChecksum()", "96"],
  namepool: ["new lib.NamePool().codeName(core.nodeName('a')).code", "0"],
  valve: ["send(new lib.Valve('', new core.Sink(), log)), log.seen", "a"],
  "event-buffer": ["send(new lib.EventBuffer()).replay(log), log.seen", "a"],
  tee: ["send(new lib.TeeOutputter(log, log)), log.seen", "aa"],
  strip: ["send(new lib.WhitespaceStripper(log), ' '), log.seen", "a"],
  tree: ["send(new lib.TreeBuilder()).items[0].kind", "element"],
  "type-check": ["send(new lib.TypeCheckingFilter(log)).usesTypeAnnotations()", "true"],
  outputter: ["send(new lib.Outputter(log)), log.seen", "a"],
  select: ["send(new lib.SelectFilter(log, 'a')).summary.count", "1"],
  c14n: ["send(new lib.Canonicalizer((bytes) => log.characters(Buffer.from(bytes)))), log.seen", "<a></a>"],
  sef: ['await lib.parseSef(\'{"N":"a"}\', log), log.seen', "a"],
  edit: ["send(lib.setValue('y')(log), 'x'), log.seen", "ay"],
  convert: ["send(new lib.ObjectReceiver((record) => log.characters(record.a)), 'x'), log.seen", "x"],
  "fast-xml-parser": [
    "JSON.stringify((await send(new lib.RecordReceiver(), 'x')[Symbol.asyncIterator]().next()).value)",
    '{"a":"x"}',
  ],
  xsd: [
    "send(new lib.SchemaValidator(new core.Sink(), await lib.compileSchema([], { load() {} }), { onError: ({ code }) => log.characters(code) })), log.seen",
    "cvc-elt.1",
  ],
  testkit: [
    "await lib.checkFilter((next) => next, { runs: 3 }), send(new lib.Recorder()).describe()[1]",
    "startElement a",
  ],
};

const program = (name) => `
  import * as core from "@x/receiver-core";
  import * as lib from "@x/${name}";
  const log = Object.assign(new core.Sink(), { seen: "", startElement: (tag) => (log.seen += tag.name.localName), characters: (text) => (log.seen += text) });
  const send = (out, text = "") => (out.open(), out.startElement(core.startTag("a")), out.characters(text), out.endElement(), out.close(), out);
  process.stdout.write(String((${USES[name][0]})));`;

test.each(LIBRARIES)("$name works with only the core beside it", ({ name, manifest }) => {
  const entries = Object.keys(manifest.exports).map((subpath) => manifest.name + subpath.slice(1));
  const names = [...new Set(["receiver-core", name])].sort();
  const cwd = installed(names.map(tarballOf), { "use.js": program(name) });
  expect(readdirSync(join(cwd, "node_modules/@x/")).sort()).toEqual(names);
  expect(outputOf(process.execPath, ["use.js"], { cwd })).toBe(USES[name][1]);
  outputOf(
    process.execPath,
    ["--input-type=commonjs", "-e", entries.map((entry) => `require("${entry}");`).join("")],
    { cwd },
  );

  // Without Node's types, since a browser project has none.
  const portable = entries.filter((entry) => !entry.endsWith("/node"));
  writeFileSync(
    join(cwd, "types.ts"),
    portable.map((entry, i) => `export * as entry${i} from "${entry}";\n`).join(""),
  );
  for (const resolution of [
    ["--module", "nodenext"],
    ["--module", "preserve", "--moduleResolution", "bundler"],
  ]) {
    outputOf(
      tool("tsc"),
      [
        "--strict",
        "--exactOptionalPropertyTypes",
        "--noEmit",
        "--target",
        "es2022",
        ...resolution,
        "types.ts",
      ],
      { cwd },
    );
  }
});

test.each([...LIBRARIES.map(({ name }) => name), "cli"])("publint and attw pass %s", (name) => {
  expect(outputOf(tool("publint"), ["run", "--strict", tarballOf(name)])).not.toMatch(/Errors|Warnings/);
  if (name !== "cli") outputOf(tool("attw"), ["--profile", "esm-only", tarballOf(name)]);
});

test("a strict program can hand Node's streams to the types", () => {
  const cwd = installed([...["receiver-core", "parser", "serializer"].map(tarballOf), "@types/node@20"], {
    "use.ts": `
      import { createReadStream, createWriteStream } from "node:fs";
      import { parse } from "@x/parser";
      import { createDuplex } from "@x/parser/node";
      import { definePlugin, pipe, ProxyReceiver } from "@x/receiver-core";
      import { XmlSerializer } from "@x/serializer";
      await parse(createReadStream("in"), pipe((next) => new ProxyReceiver(next), new XmlSerializer(createWriteStream("out"))));
      createDuplex((output) => new XmlSerializer(output)).pipe(process.stdout);
      new XmlSerializer(process.stdout);
      definePlugin({ name: "p", summary: "", options: { n: { type: "number", help: "" } }, create: ({ n }) => (next) => (n.toFixed() ? next : next) });`,
  });
  expect(
    outputOf(tool("tsc"), ["--strict", "--noEmit", "--module", "nodenext", "--types", "node", "use.ts"], {
      cwd,
    }),
  ).toBe("");
});
