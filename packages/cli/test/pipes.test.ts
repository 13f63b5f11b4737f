import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import tty from "node:tty";
import { gzipSync } from "node:zlib";
import { outputOf, workspace, XMLPIPE } from "test-helpers";
import { expect, onTestFinished, test, vi } from "vitest";
import { openTarget } from "../src/io/target.ts";
import { writeStderr, writeStdout } from "../src/system/standard-streams.ts";
import { shell } from "./shell.ts";

const FEED = "<r><i/><i/>";
const LARGE = `<a>${"<b>text</b>".repeat(50_000)}</a>`;

/** Runs the command with descriptor 4 as a pipe whose reader has gone, and that as its output unless it names it. */
function unheard(cwd, args) {
  const redirection = args.includes("/dev/fd/4") ? "" : ">&4";
  return shell(cwd, `mkfifo gone; exec 3<>gone 4>gone 3<&-; rm gone; xmlpipe ${args} ${redirection}`);
}

test.each([
  ["select --limit 1 i pipe", FEED, 0],
  ["select --limit 1 --json i pipe", gzipSync(FEED), 0],
  ["select --limit 1 i", gzipSync(FEED), 0],
  ["select --limit 0 i", FEED, 0],
  ["check pipe", "<r></wrong>", 1],
  ["check", gzipSync("<r></wrong>"), 1],
  ["c14n -o absent/out", FEED, 2],
])("%s does not wait for the writer of its input (%#)", async (args, content, status) => {
  const { cwd } = workspace();
  outputOf("mkfifo", ["pipe"], { cwd });
  const pipe = openSync(join(cwd, "pipe"), "r+");
  onTestFinished(() => closeSync(pipe));
  const child = spawn(process.execPath, [XMLPIPE, ...args.split(" ")], { cwd, timeout: 20_000 });
  if (args.includes("pipe")) writeSync(pipe, Buffer.from(content));
  else child.stdin.write(content);
  expect(await once(child, "exit")).toEqual([status, null]);
});

test("gzip data may have several members and padding, and is read whole from a named pipe", () => {
  const parts = [gzipSync(LARGE.slice(0, 99), { level: 0 }), gzipSync(LARGE.slice(99), { level: 0 })];
  const { cwd } = workspace({ in: Buffer.concat([...parts, Buffer.alloc(200_000)]) });
  expect(shell(cwd, "xmlpipe c14n <(cat in)")).toEqual({ status: 0, stdout: LARGE, stderr: "" });
});

test.each([
  ["--help", 0],
  ["run --help", 0],
  ["check good", 0],
  ["verify good", 1],
  ["select --count absent good", 1],
  ["run good -f verify --json -o out", 1],
])("%s into a closed pipe still exits with its answer", (args, status) => {
  const result = unheard(workspace({ good: "<a/>" }).cwd, args);
  expect([result.status, result.stderr.replace(/.*nothing matches.*\n/, "")]).toEqual([status, ""]);
});

test.each([
  ["check good good", "1 of the 2"],
  ["verify --json good good good", "2 of the 3"],
  ["checksum --jobs 3 $(yes good | head -500)", "499 of the 500"],
  ["digest --check list", "1 of the 2"],
])("%s into a closed pipe fails, for the files that are left", (args, count) => {
  const { cwd } = workspace({ good: "<a/>", list: `${"0".repeat(64)}  good\n`.repeat(2) });
  expect(unheard(cwd, args)).toMatchObject({
    status: 2,
    stderr: `xmlpipe: standard output was closed with ${count} files still to do\n`,
  });
});

test("a report or a copy that nobody reads does not cost the document", () => {
  const { cwd, read } = workspace({ in: LARGE });
  expect([unheard(cwd, "run in -f checksum -o out").status, read("out").includes(LARGE)]).toEqual([0, true]);
  expect(unheard(cwd, "run in -f tee:out=/dev/fd/4").stdout === read("out")).toBe(true);
});

test("a Windows console is written through Node's streams, which can show Σ there", () => {
  onTestFinished(() => vi.restoreAllMocks());
  const [out, error] = [process.stdout, process.stderr].map((it) =>
    vi.spyOn(it, "write").mockReturnValue(true),
  );
  vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  vi.spyOn(tty, "isatty").mockReturnValue(true);
  writeStdout("Σ result");
  openTarget("-", "job").write(Buffer.from("Σ document"));
  writeStderr("Σ notice");
  const written = [out, error].map(({ mock }) => mock.calls.map(([bytes]) => String(bytes)));
  expect(written).toEqual([["Σ result", "Σ document"], ["Σ notice"]]);
});

test.skipIf(!existsSync("/dev/full"))(
  "a failed write is reported before an error that comes later in the input",
  () => {
    const { cwd } = workspace({ cut: `<a>${"<b>text</b>".repeat(8000)}<` });
    expect(shell(cwd, "xmlpipe run cut > /dev/full")).toMatchObject({
      status: 2,
      stderr: "xmlpipe: standard output: no space left on device\n",
    });
  },
);
