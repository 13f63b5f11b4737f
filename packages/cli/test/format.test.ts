import { workspace } from "test-helpers";
import { expect, test } from "vitest";

test("--check lists the files that -i then changes, and goes on after a bad one", () => {
  const { xmlpipe, read } = workspace({ bad: "<r>", flat: "<r><a /></r>", neat: "<r>\r\n\t<a/>\r\n</r>" });
  const check = "format --indent-with tab --check";
  expect(xmlpipe(`${check} bad flat neat`)).toMatchObject({
    status: 1,
    stdout: "flat\n",
    stderr: expect.stringContaining("bad:1:4"),
  });
  expect([xmlpipe("format --indent-with tab -i flat neat").status, read("flat")]).toEqual([
    0,
    "<r>\n\t<a />\n</r>",
  ]);
  expect(xmlpipe(`${check} flat neat`)).toEqual({ status: 0, stdout: "", stderr: "" });
  expect([xmlpipe("format --minify neat").stdout, xmlpipe("format --indent-with wide neat").status]).toEqual([
    "<r><a/></r>",
    2,
  ]);
});
