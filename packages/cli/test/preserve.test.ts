import { statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const CYRILLIC = Buffer.from(
  "<?xml version='1.0' encoding='windows-1251'?>\r\n<a k='\xd9'><!--x--><b /></a>",
  "latin1",
);

test("--preserve, or the configuration's key, changes only what a filter does, in every output", () => {
  const { xmlpipe, read } = workspace({
    f: CYRILLIC,
    g: CYRILLIC,
    c: '{"preserve": true, "filters": ["strip-comments"]}',
  });
  expect(xmlpipe("run --preserve f -i -f tee:out=copy -f strip-comments").stderr).toBe("");
  xmlpipe("run --config c g -i");
  const stripped = CYRILLIC.toString("latin1").replace("<!--x-->", "");
  expect([read("copy", null), read("f", "latin1"), read("g", "latin1")]).toEqual([
    CYRILLIC,
    stripped,
    stripped,
  ]);
});

test("-i says when it changes a file's encoding", () => {
  const { xmlpipe } = workspace({ f: CYRILLIC, g: Buffer.from("\ufeff<a/>", "utf16le"), h: "\ufeff<a/>" });
  expect(xmlpipe("run -i f g h").stderr.match(/.: rewritten from \S+/g)).toEqual([
    "f: rewritten from windows-1251",
    "g: rewritten from utf-16le",
  ]);
});

test("-i does not touch a file that comes out the same, gzipped or not", () => {
  const files = { same: "<a />", packed: gzipSync("<a />", { level: 0 }), other: gzipSync("<a><!----></a>") };
  const { xmlpipe, cwd } = workspace(files);
  const inodes = () => Object.keys(files).map((name) => statSync(join(cwd, name)).ino);
  const before = inodes();
  expect(xmlpipe("run --preserve -f strip-comments -i same packed other").status).toBe(0);
  expect(inodes().map((it, i) => it === before[i])).toEqual([true, true, false]);
});
