import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { workspace, XMLPIPE } from "test-helpers";
import { expect, test, vi } from "vitest";
import { shell } from "./shell.ts";

const LARGE = `<a>${"<b>text</b>".repeat(200_000)}</a>`;

test.each(["run in -f tee:out=side -o out", "run in -i", "stamp in -i", "stamp in -o out", "c14n in -o out"])(
  "%s leaves files as they were on ill-formed input",
  (args) => {
    const files = { in: LARGE.slice(0, -1), out: "old", side: "old" };
    const { xmlpipe, read, list } = workspace(files);
    expect([xmlpipe(args).status, ...list().map((name) => read(name) === files[name])]).toEqual([
      1,
      true,
      true,
      true,
    ]);
  },
);

test.each(["run in -f tee:out=side -o out", "stamp in -o out", "split b in --records 100000 --out-dir ."])(
  "%s leaves files as they were when no more can be written",
  (args) => {
    const { cwd, read, list } = workspace({ in: LARGE, out: "old", side: "old" });
    const { status, stderr } = shell(cwd, `ulimit -f 100; xmlpipe ${args}`);
    expect([status, read("out"), read("side"), list()]).toEqual([2, "old", "old", ["in", "out", "side"]]);
    expect(stderr).toMatch(/^xmlpipe: \S+: file too large\n$/);
  },
);

test.skipIf(!existsSync("/dev/full"))("a full device fails the job, side outputs and all", () => {
  const { xmlpipe, list } = workspace({ in: "<a/>" });
  expect(xmlpipe("run in -f tee:out=side -o /dev/full")).toEqual({
    status: 2,
    stdout: "",
    stderr: "xmlpipe: /dev/full: no space left on device\n",
  });
  expect(list()).toEqual(["in"]);
});

test.each(["SIGINT", "SIGTERM", "SIGQUIT", "SIGALRM", "SIGKILL"])(
  "%s midway leaves files as they were",
  async (signal) => {
    const { cwd, read, list } = workspace({ out: "old", side: "old" });
    const script = 'ulimit -c 0; exec "$0" "$1" run -f tee:out=side -o out';
    const child = spawn("bash", ["-c", script, process.execPath, XMLPIPE], { cwd });
    child.stdin.write("<a><b/>");
    await vi.waitFor(() => expect(list()).toHaveLength(4), 60_000);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect([read("out"), read("side"), list().length]).toEqual(["old", "old", signal === "SIGKILL" ? 4 : 2]);
  },
);

test("writing in place keeps the mode and follows a link, and the output may be the input", () => {
  const { cwd, xmlpipe, read } = workspace({ real: LARGE });
  chmodSync(join(cwd, "real"), 0o640);
  symlinkSync("real", join(cwd, "link"));
  expect([
    xmlpipe("run link -o real").status,
    xmlpipe("stamp link -i").status,
    xmlpipe("verify real").status,
  ]).toEqual([0, 0, 0]);
  expect([
    lstatSync(join(cwd, "link")).isSymbolicLink(),
    statSync(join(cwd, "real")).mode & 0o777,
    read("real").includes(LARGE),
  ]).toEqual([true, 0o640, true]);
});

test("/dev/null, named pipes and .gz work as outputs", () => {
  const { cwd, read } = workspace({ in: LARGE });
  const { status } = shell(
    cwd,
    "mkfifo pipe; cat pipe > copy & xmlpipe run in -f tee:out=pipe -f tee:out=side.gz -o /dev/null && wait && test -p pipe -a -c /dev/null",
  );
  expect([
    status,
    read("copy").includes(LARGE),
    gunzipSync(read("side.gz", null)).toString() === read("copy"),
  ]).toEqual([0, true, true]);
});

test.each(["run in", "c14n in", "stamp in", "select b in", "select --json b in", "select --text b in"])(
  "%s ends quietly when its reader has gone",
  (args) => {
    expect(
      shell(workspace({ in: LARGE }).cwd, `set -o pipefail; xmlpipe ${args} | head -c 1 > /dev/null`),
    ).toEqual({ status: 0, stdout: "", stderr: "" });
  },
);

test("a side output is still finished when the reader has gone", () => {
  const { cwd, read } = workspace({ in: LARGE });
  shell(cwd, "xmlpipe run in -f tee:out=side | head -c 1");
  expect(read("side").includes(LARGE)).toBe(true);
});

test.each([
  ["run in -f tee:out=copy -f strip-comments -f stamp -o out", "<b k='v'>text<!--c--></b>"],
  ["digest in", "<n# k#='' xmlns:p#='urn:#'/>"],
  ["run in -f checksum -o out", "<n# k#=''/>"],
  ["checksum in", "a run of text with no end"],
  ["diff in in", "<b>text</b>"],
])("%s needs no more memory than a small heap, on %s repeated", (args, record) => {
  const body = Array.from({ length: 600_000 }, (_, i) => record.replaceAll("#", i)).join("");
  const { xmlpipe } = workspace({ in: `<a>${body}</a>` });
  expect(xmlpipe(args, { env: { ...process.env, NODE_OPTIONS: "--max-old-space-size=32" } })).toMatchObject({
    status: 0,
    stderr: "",
  });
});
