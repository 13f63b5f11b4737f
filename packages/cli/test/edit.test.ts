import { workspace } from "test-helpers";
import { expect, test } from "vitest";

test("a file without a match, or with a refused edit, is left as it was, and the others are edited", () => {
  const files = { none: "<r />", root: "<a />", fine: "<r><a /></r>" };
  const { xmlpipe, read } = workspace(files);
  const { status, stderr } = xmlpipe("delete a -i none root fine");
  expect([status, ...Object.keys(files).map((name) => read(name))]).toEqual([1, "<r />", "<a />", "<r></r>"]);
  expect(stderr).toMatch(/^none: nothing matches a; .* r\nroot:1:.*root element is missing/);
});

test("set creates attributes, takes a value like a flag, and computes one", () => {
  const { xmlpipe } = workspace({ f: "<a n='2'><a n='3' k=''/></a>" });
  expect(xmlpipe("set -- a/@k -1 f").stdout).toBe("<a n='2' k='-1'><a n='3' k='-1'/></a>");
  expect(xmlpipe("set a/@k --expr ../@n*2 f").stdout).toBe("<a n='2' k='4'><a n='3' k='6'/></a>");
  expect(xmlpipe("set a/@p:k 1 --ns p=u f").stdout).toContain("<a xmlns:p='u' n='2' p:k='1'>");
  for (const typo of ["nope", "nope*2"]) expect(xmlpipe(`set a/@k --expr ${typo} -i f`).status).toBe(1);
  expect(xmlpipe(["set", "a/@k", "--expr", "1) + (2", "f"])).toMatchObject({ status: 2, stdout: "" });
});

test("rename and insert reach matches inside matches, and a bad fragment is refused before any file is read", () => {
  const { xmlpipe } = workspace({ f: "<a><a/></a>" });
  expect(xmlpipe("rename a p:b --ns p=u f").stdout).toBe('<p:b xmlns:p="u"><p:b/></p:b>');
  expect(xmlpipe("insert /a <p:b/> --ns p=u --ns q=v f").stdout).toBe('<a><a/><p:b xmlns:p="u"/></a>');
  expect(xmlpipe("insert a x --first f").stdout).toBe("<a>x<a>x</a></a>");
  expect(xmlpipe("insert a <b> absent")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("inside <b>"),
  });
});

test("a configuration makes several edits in one pass, and a plugin from before keeps its name", () => {
  const filters = [
    { name: "insert", at: "a", options: { xml: "<b>1</b>" } },
    { name: "set", at: "b", options: { expr: ". + 1" } },
    "rename",
  ];
  const { xmlpipe } = workspace({
    f: "<a ></a>",
    c: JSON.stringify({ preserve: true, plugins: ["./own.mjs"], filters }),
    "own.mjs": 'export default { name: "rename", summary: "", options: {}, create: () => (next) => next };',
  });
  expect(xmlpipe("run --config c f")).toEqual({ status: 0, stdout: "<a ><b>2</b></a>", stderr: "" });
});
