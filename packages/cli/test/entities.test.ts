import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const DOCUMENT = '<!DOCTYPE a SYSTEM "../a.dtd"><a>&e;</a>';

test("each refusal names its flag, and --load-dtd reaches the current folder and those that are allowed", () => {
  const { xmlpipe, cwd } = workspace({ "a.dtd": '<!ENTITY e "text">' });
  mkdirSync(join(cwd, "in"));
  writeFileSync(join(cwd, "in/f"), DOCUMENT);
  const inside = { cwd: join(cwd, "in") };
  expect(xmlpipe("select --text a in/f").stderr).toContain("--load-dtd");
  expect(xmlpipe("select --text a --load-dtd in/f").stdout).toBe("text\n");
  expect(xmlpipe("check --load-dtd f", inside)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^f:1:\d+: .*--allow-dir/),
  });
  expect(xmlpipe("check --load-dtd --allow-dir .. -j 2 f f", inside).stdout).toBe("f: OK\nf: OK\n");
  expect(xmlpipe("check --allow-dir .. f", inside)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--load-dtd"),
  });
  expect(xmlpipe("check --load-dtd", { input: '<!DOCTYPE a SYSTEM "urn:a"><a/>' }).stderr).toContain(
    "--catalog",
  );
});

test("an entity that is a pipe is refused in words", () => {
  const { xmlpipe, cwd } = workspace({ f: '<!DOCTYPE a [<!ENTITY e SYSTEM "pipe">]><a>&e;</a>' });
  execFileSync("mkfifo", [join(cwd, "pipe")]);
  expect(xmlpipe("select --load-dtd --text a f")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not a regular file"),
  });
});
