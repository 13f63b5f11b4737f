import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const latin1 = (text) => Buffer.from(text, "latin1");

test("--repair reads a flawed file and says where it was flawed, and a stamp on the result holds", () => {
  const { xmlpipe } = workspace({ f: "log\n<a>R & D<b" });
  const { status, stdout, stderr } = xmlpipe("stamp --repair f");
  expect([status, stdout.split("<?Σ")[0], stderr.match(/^f:\d+:\d+: warning/gm)]).toEqual([
    0,
    "<a>R &amp; D</a>",
    ["f:1:1: warning", "f:2:6: warning", "f:2:11: warning"],
  ]);
  expect(xmlpipe("verify", { input: stdout }).status).toBe(0);
});

test("a stray byte in UTF-8 calls for --repair, and a legacy encoding for --encoding, wherever each shows", () => {
  const { xmlpipe } = workspace({
    stray: latin1("<a>M\xe4rz Th\xc3\xa9</a>"),
    legacy: latin1("<a>\xc4\xa3\xb0\xe5\xce\xc4\xbc\xfe\xd6\xd0</a>"),
  });
  const cures = ["stray", "legacy"].map((name) => xmlpipe(["check", name]).stderr.match(/--\w+/g));
  expect(cures).toEqual([["--repair"], ["--encoding"]]);
});

test("verify takes no repairs, and advises none", () => {
  const { xmlpipe } = workspace({ f: "<r>&</r><?Σ 73?>" });
  expect(["verify --repair f", "run --repair -f verify f"].map((it) => xmlpipe(it).status)).toEqual([2, 2]);
  expect(xmlpipe("verify f")).toMatchObject({ status: 1, stderr: expect.not.stringContaining("repair") });
});
