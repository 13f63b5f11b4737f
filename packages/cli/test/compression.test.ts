import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const XML = `<r>${Array.from({ length: 60_000 }, (_, i) => `<a>${i}</a>`).join("")}<!--c--></r>`;
const through = (program, flag, input) => execFileSync(program, [flag], { input, maxBuffer: 2 ** 24 });

test.each([
  ["bzip2", "bz2"],
  ["xz", "xz"],
  ["zstd", "zst"],
])("%s is read by its first bytes, written by its suffix, and kept by -i", (program, suffix) => {
  const packed = through(program, "-c", XML);
  const { xmlpipe, read } = workspace({ f: packed, cut: packed.subarray(0, -3) });
  expect(xmlpipe(`run --preserve -o out.${suffix}`, { input: packed }).status).toBe(0);
  expect(xmlpipe("delete comment() -i f").status).toBe(0);
  expect([`out.${suffix}`, "f"].map((name) => String(through(program, "-dc", read(name, null))))).toEqual([
    XML,
    XML.replace("<!--c-->", ""),
  ]);
  expect(xmlpipe("select a --text --limit 1 f")).toEqual({ status: 0, stdout: "0\n", stderr: "" });
  expect(xmlpipe("check --repair cut")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`cut: the ${program} data is damaged or cut short`),
  });
});

test("a missing program is named with its package, and leaves no file", () => {
  const { xmlpipe, cwd } = workspace({ packed: through("xz", "-c", "<r/>"), plain: "<r/>" });
  for (const args of ["check packed", "run plain -o out.xz", "stamp plain -o out.xz"])
    expect(xmlpipe(args, { env: { PATH: cwd } })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^xmlpipe: \S+: .*install the package xz-utils\n$/),
    });
  expect(readdirSync(cwd).sort()).toEqual(["packed", "plain"]);
});

test("an ill-formed input ends every command that is compressing, and leaves no file", () => {
  const { xmlpipe, cwd } = workspace({ bad: XML.slice(0, -1) });
  for (const command of ["run", "stamp", "c14n", "merge a"])
    expect(xmlpipe(`${command} bad -o out.zst`).status).toBe(1);
  expect(readdirSync(cwd)).toEqual(["bad"]);
});

test("damage that comes out as bad XML, or in a further stream, is reported as damage", () => {
  const [flipped, second] = [through("gzip", "-c", XML), through("bzip2", "-c", "<a/>")];
  flipped[5000] ^= 0x55;
  const { xmlpipe } = workspace({ flipped, joined: Buffer.concat([second, second.subarray(1)]) });
  for (const name of ["flipped", "joined"])
    expect(xmlpipe(["check", name])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("data is damaged"),
    });
});
