import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, workspace } from "test-helpers";
import { expect, test } from "vitest";

const schema = (body, attributes = "") =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`;
const hinting = (location) =>
  `<n xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="${location}">x</n>`;
const FILES = {
  "r.xsd": schema(`<xs:element name="r"><xs:complexType><xs:sequence>
    <xs:element name="n" type="xs:int" default="7" maxOccurs="unbounded"/></xs:sequence></xs:complexType></xs:element>`),
  "n.xsd": schema('<xs:element name="n" type="xs:int"/>'),
  "good.xml": "<r><n>1</n></r>",
  "bad.xml": "<r><n>x</n>\n<n>y</n><m/></r>",
};
const lines = (text) => text.trimEnd().split("\n");

test("each file has a verdict, and each error its place, path and rule", () => {
  const { xmlpipe } = workspace(FILES);
  const result = xmlpipe("validate --schema r.xsd bad.xml good.xml");
  expect([result.status, result.stdout, lines(result.stderr).length]).toEqual([
    1,
    "bad.xml: 3 errors\ngood.xml: OK\n",
    3,
  ]);
  expect(lines(result.stderr)[1]).toBe(
    'bad.xml:2:1: /r/n[2]: "y" is not a valid xs:int; expected a whole number [cvc-datatype-valid.1.2.1]',
  );
  expect(xmlpipe("validate --schema r.xsd -j 2 bad.xml good.xml")).toEqual(result);
  expect(
    xmlpipe(`validate --schema - -j 2${" good.xml".repeat(400)}`, { input: FILES["r.xsd"] }).status,
  ).toBe(0);
  expect(xmlpipe("validate --schema r.xsd --schema n.xsd", { input: "<n>1</n>" })).toMatchObject({
    status: 0,
    stdout: "<stdin>: OK\n",
  });
});

test("--json, --max-errors, and a file that is also ill-formed", () => {
  const { xmlpipe } = workspace({ ...FILES, "cut.xml": "<r><n>x</n>" });
  const { stdout } = xmlpipe("validate --schema r.xsd --json --max-errors 2 good.xml bad.xml cut.xml");
  expect(lines(stdout).map((line) => JSON.parse(line))).toMatchObject([
    { path: "good.xml", ok: true },
    {
      path: "bad.xml",
      ok: false,
      truncated: true,
      errors: [{ code: "cvc-datatype-valid.1.2.1", line: 1, column: 4, node: "/r/n[1]" }, { line: 2 }],
    },
    { path: "cut.xml", ok: false, error: { code: "XML_TRUNCATED" }, errors: [{ node: "/r/n[1]" }] },
  ]);
});

test.each([
  ["validate good.xml", /needs --schema/],
  ["validate --schema gone.xsd good.xml", /^xmlpipe: gone.xsd: no such file/],
  ["validate --schema good.xml good.xml", /^good.xml:1:1: this is no XML Schema/],
  ["validate --schema cut.xsd good.xml", /^cut.xsd:1:\d+: the input ends/],
  ["validate --schema r.xsd --max-schema-size 2 good.xml", /raise --max-schema-size/],
  ["run good.xml -f validate:schema=cut.xsd -o out.xml", /^cut.xsd:1/],
  ["select n --schema cut.xsd good.xml", /^cut.xsd:1/],
])("%s is trouble", (args, message) => {
  const { xmlpipe } = workspace({ ...FILES, "cut.xsd": FILES["n.xsd"].slice(0, -4) });
  expect(xmlpipe(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});

test("an import at a URL is never opened, but a catalog finds it by location or namespace", () => {
  const catalog = (name) =>
    `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="${name}" uri="b.xsd"/></catalog>`;
  const { xmlpipe } = workspace({
    "a.xsd": schema(
      '<xs:import namespace="urn:b" schemaLocation="http://example.invalid/b.xsd"/><xs:element name="n" type="b:t"/>',
      'xmlns:b="urn:b"',
    ),
    "b.xsd": schema(
      '<xs:simpleType name="t"><xs:list itemType="xs:int"/></xs:simpleType>',
      'targetNamespace="urn:b"',
    ),
    "1.cat": catalog("http://example.invalid/b.xsd"),
    "2.cat": catalog("urn:b"),
    "n.xml": "<n>1 2</n>",
  });
  expect(xmlpipe("validate --schema a.xsd n.xml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^a.xsd:1:.*never opened.*--catalog/),
  });
  for (const args of [
    "validate --schema a.xsd --catalog 1.cat",
    "validate --schema a.xsd --catalog 2.cat",
    "run -f validate:schema=a.xsd --catalog 1.cat",
  ])
    expect(xmlpipe(`${args} n.xml`)).toMatchObject({ status: 0, stderr: "" });
});

test("a document's own hints count only on request, and only in the allowed folders", () => {
  const { cwd, xmlpipe } = workspace({ ...FILES, "n.xml": hinting("n.xsd") });
  expect(xmlpipe("validate --schema r.xsd n.xml").stderr).toMatch(/cvc-elt.1/);
  expect(xmlpipe("validate --use-schema-location n.xml").stderr).toMatch(/not a valid xs:int/);
  const inner = join(cwd, "inner");
  mkdirSync(inner);
  writeFileSync(join(inner, "via.xsd"), schema('<xs:include schemaLocation="../n.xsd"/>'));
  for (const location of ["../n.xsd", "via.xsd"]) {
    const options = { cwd: inner, input: hinting(location) };
    expect(xmlpipe("validate --use-schema-location", options).stderr).toMatch(
      /leads out of the folders.*--allow-dir/,
    );
    expect(xmlpipe("validate --use-schema-location --allow-dir ..", options).stderr).toMatch(
      /not a valid xs:int/,
    );
  }
});

test("the filter reports each error and keeps no output", () => {
  const { xmlpipe, list } = workspace(FILES);
  const { status, stderr } = xmlpipe("run bad.xml --at n -f validate:schema=r.xsd -o out.xml");
  expect([status, lines(stderr).map((line) => line.slice(0, 27)), list().includes("out.xml")]).toEqual([
    1,
    ["bad.xml:1:4: validate: /n: ", "bad.xml:2:1: validate: /n: "],
    false,
  ]);
  expect(lines(xmlpipe("run bad.xml -f validate:schema=r.xsd,maxErrors=1 -o out.xml").stderr)).toHaveLength(
    1,
  );
});

test("the filter gives types to expect, adds defaults, and finds its schema from a configuration", () => {
  const { cwd, xmlpipe } = workspace({
    ...FILES,
    "c.json": '{"filters":["validate:schema=r.xsd,defaults"]}',
  });
  const typed = "-f select:path=n -f expect:type=element(n,xs:integer)";
  expect([
    xmlpipe(`run good.xml -f validate:schema=r.xsd ${typed}`).status,
    xmlpipe(`run good.xml ${typed}`).status,
  ]).toEqual([0, 1]);
  expect(
    xmlpipe(["run", "--preserve", "--config", join(cwd, "c.json")], { cwd: ROOT, input: "<r ><n/></r>" })
      .stdout,
  ).toBe("<r ><n>7</n></r>");
});

test("select --schema types its JSON, and stops at an invalid record", () => {
  const { xmlpipe } = workspace(FILES);
  expect(xmlpipe("select /r --json --schema r.xsd good.xml").stdout).toBe('{"r":{"n":[1]}}\n');
  expect(xmlpipe("select n --json --schema r.xsd", { input: "<r><n/></r>" }).stdout).toBe('{"n":7}\n');
  expect(xmlpipe("select n --json --schema r.xsd", { input: "<r><n>1</n><n>x</n></r>" })).toMatchObject({
    status: 1,
    stdout: '{"n":1}\n',
  });
});
