import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";
import { shell } from "./shell.ts";

const written = (xml) => `<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`;
const FILES = { a: "<a><!--c--></a>", bad: "<b><!--c--><b/>", z: "<z><!--c--></z>" };

test("each file is a job of its own, and the worst decides", () => {
  const { xmlpipe, read, list } = workspace({ ...FILES, z: gzipSync(FILES.z) });
  expect(xmlpipe("run -i a bad z -f strip-comments")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^bad:1:/),
  });
  expect([read("a"), read("bad"), `${gunzipSync(read("z", null))}`]).toEqual([
    written("<a/>"),
    FILES.bad,
    written("<z/>"),
  ]);
  expect([xmlpipe("run -i absent bad a -f stamp").status, list()]).toEqual([2, ["a", "bad", "z"]]);
  expect(read("a")).toContain("Σ");
});

test("a file that fails a check is kept as it was, and the next is judged afresh", () => {
  const { xmlpipe, read } = workspace(FILES);
  xmlpipe("stamp -i z");
  expect(xmlpipe("run -i a z -f verify -f strip-comments")).toEqual({
    status: 1,
    stdout: "z: verify: OK\n",
    stderr: "a: verify: no stamp\n",
  });
  expect([read("a"), read("z")]).toEqual([FILES.a, written("<z/>")]);
});

test.each([
  ["a z", "replace each with --in-place"],
  ["a z -o out", "replace each with --in-place"],
  ["-i a -", "not standard input"],
  ["-i a z -f expect:type=nonsense", "nonsense"],
])("run %s is refused once, and touches nothing", (args, message) => {
  const { xmlpipe, read, list } = workspace(FILES);
  const { status, stderr } = xmlpipe(`run ${args}`);
  expect([status, stderr.split("\n").length, read("a"), list()]).toEqual([2, 2, FILES.a, ["a", "bad", "z"]]);
  expect(stderr).toContain(message);
});

test("a side output gets what each job that succeeded sent it", () => {
  const { xmlpipe, read, list } = workspace({ ...FILES, copy: "stale" });
  xmlpipe("run -i a bad z -f tee:out=copy -f strip-comments -f tee:out=copy.gz");
  expect([read("copy"), `${gunzipSync(read("copy.gz", null))}`, list()]).toEqual([
    written(FILES.a) + written(FILES.z),
    written("<a/>") + written("<z/>"),
    ["a", "bad", "copy", "copy.gz", "z"],
  ]);
});

test("a side output never replaces one of the other inputs", () => {
  const { xmlpipe, read } = workspace(FILES);
  const { status, stderr } = xmlpipe("run -i a z -f tee:out=./z");
  expect([status, read("a"), read("z")]).toEqual([2, FILES.a, FILES.z]);
  expect(stderr).toContain("a: ./z is an input too");
});

test("a file under two names is done once", () => {
  const { cwd, xmlpipe } = workspace(FILES);
  symlinkSync("a", join(cwd, "link"));
  expect(xmlpipe("run -i a link ./a z -f checksum").stdout).toMatch(/^a: .*\nz: .*\n$/);
});

test("a failed job gives up its descriptors and temporary files at once", () => {
  const bad = Object.fromEntries(
    Array.from({ length: 80 }, (_, i) => [`bad${i}`, i % 2 ? "<a>" : gzipSync("<a></b>")]),
  );
  const look = `import { readdirSync } from "node:fs";
    export default { name: "look", options: {}, create(_, context) {
      context.report({ message: String(readdirSync(".").filter((name) => name.endsWith(".tmp")).length) });
      return (next) => next;
    } };`;
  const { cwd, read } = workspace({ ...bad, z: FILES.z, "look.mjs": look });
  const filters = "--plugin ./look.mjs -f look -f tee:out=copy -f tee:out=/dev/null";
  const { status, stdout } = shell(cwd, `ulimit -n 60; xmlpipe run -i bad* z ${filters}`);
  expect([status, read("copy"), stdout.match(/: look: 0$/gm).length]).toEqual([1, written(FILES.z), 81]);
});
