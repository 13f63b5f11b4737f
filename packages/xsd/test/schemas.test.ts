import { xmlSource } from "@x/parser";
import { XmlError } from "@x/receiver-core";
import { compileSchema } from "@x/xsd";
import { describe, expect, test } from "vitest";
import { codesOf, compile, compileFiles, file, root } from "./helpers.ts";

const refusalOf = (compiling) =>
  compiling.then(
    () => expect.unreachable("the schema was accepted"),
    (error) => (error instanceof XmlError ? error : Promise.reject(error)),
  );
const A = 'targetNamespace="urn:a" xmlns="urn:a" xmlns:b="urn:b"';
const derived = (base, method, content) =>
  `<complexType name="b">${base}</complexType><complexType name="d"><complexContent><${method} base="b">${content}</${method}></complexContent></complexType>`;
const sequence = (...parts) =>
  `<sequence>${parts.map((part) => (part[0] === "<" ? part : `<element name=${part}/>`)).join("")}</sequence>`;

test.each([
  ['<element name="r" typ="xs:int"/>', "s4s-att-not-allowed", /did you mean type\?/],
  ["<element/>", "s4s-att-must-appear", /needs the attribute name/],
  ['<element name="r" nillable="yes"/>', "s4s-att-invalid-value", /expected true, false/],
  [root('<attribute name="a"/><sequence/>'), "s4s-elt-invalid-content", /expected xs:attribute, /],
  ['<simpleType name="t"/>', "s4s-elt-must-match", /xs:restriction, xs:list or xs:union/],
  ['<element name="r" type="xs:intger"/>', "src-resolve", /did you mean "integer"/],
  ['<element name="r" type="string"/>', "src-resolve", /there is "string" in the namespace/],
  ['<element name="r"/><element name="r"/>', "sch-props-correct.2", /also at memory:\/main.xsd:1/],
  ['<simpleType name="t"><list itemType="t"/></simpleType>', "st-props-correct.2", /in terms of itself/],
  ['<group name="g"><sequence><group ref="g"/></sequence></group>', "mg-props-correct.2", /itself/],
  [
    '<element name="a" substitutionGroup="b"/><element name="b" substitutionGroup="a"/>',
    "e-props-correct.6",
    /itself/,
  ],
  [
    '<element name="a" type="xs:int"/><element name="b" type="xs:date" substitutionGroup="a"/>',
    "e-props-correct.4",
    /not derived/,
  ],
  ['<element name="r" type="xs:int" default="x"/>', "e-props-correct.2", /whole number/],
  [root('<attribute name="a"/><attribute name="a"/>'), "ct-props-correct.4", /twice/],
  [root(sequence('"a" minOccurs="0"', '"a"')), "cos-nonambig", /<a> and another <a>/],
  [root(sequence('"a" minOccurs="0"', "<any/>")), "cos-nonambig", /XML Schema 1.1/],
  [
    root(
      sequence(
        '<choice minOccurs="2" maxOccurs="2"><element name="a" maxOccurs="2"/><element name="b"/></choice>',
        '"b"',
      ),
    ),
    "cos-nonambig",
    /<b>/,
  ],
  [root(sequence('"a" type="xs:int"', '"a" type="xs:date"')), "cos-element-consistent", /two types/],
  [
    derived(sequence('"a"'), "restriction", sequence('"a" maxOccurs="2"')),
    "rcase-NameAndTypeOK.3",
    /1 to 2 times/,
  ],
  [
    derived(sequence('"a"', '"b"', '"c"'), "restriction", sequence('"a"', '"b"')),
    "rcase-Recurse.2",
    /leaves out <c>/,
  ],
  [
    derived('<attribute name="a" use="required"/>', "restriction", '<attribute name="a"/>'),
    "derivation-ok-restriction.2.1.1",
    /stay required/,
  ],
  [derived('<all><element name="a"/></all>', "extension", sequence('"b"')), "cos-all-limited.1.2", /1.1/],
  [
    root("", '<key name="k"><selector xpath="a[1]"/><field xpath="."/></key>'),
    "c-selector-xpath",
    /only go down/,
  ],
  [
    root('<assert test="1"/>'),
    "XML_SCHEMA_VERSION",
    /<xs:assert> in xs:complexType belongs to XML Schema 1.1/,
  ],
  [root('<anyAttribute notNamespace="a"/>'), "XML_SCHEMA_VERSION", /1.1/],
  ['<element name="r" type="xs:dateTimeStamp"/>', "XML_SCHEMA_VERSION", /1.1/],
  [root('<all><element name="a" maxOccurs="2"/></all>'), "s4s-att-invalid-value", /1.1/],
])("refuses %s", async (body, code, message) => {
  expect(await refusalOf(compile(body))).toMatchObject({
    code,
    message: expect.stringMatching(message),
    location: { systemId: "memory:/main.xsd", line: 1 },
  });
});

test.each([
  [root(sequence('"a" minOccurs="2" maxOccurs="2"', '"a"')), "<r><a/><a/><a/></r>"],
  [
    root('<assert test="1" xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" vc:minVersion="1.1"/>'),
    "<r/>",
  ],
  [root('<attribute ref="xml:lang"/>'), '<r xml:lang=""/>'],
  [
    `<group name="g">${sequence('<element name="r" minOccurs="0"><complexType><group ref="g"/></complexType></element>')}</group>${root('<group ref="g"/>')}`,
    "<r><r><r/></r></r>",
  ],
])("accepts %s", async (body, xml) => expect(codesOf(await compile(body), xml)).toEqual([]));

describe("several files", () => {
  test("includes, chameleons and imports may form cycles, and each is read once", async () => {
    const files = {
      "main.xsd": file(
        `<include schemaLocation="lib/any.xsd"/><import namespace="urn:b" schemaLocation="b.xsd"/>${root(sequence('<element ref="b:b"/>', '<element ref="c"/>'))}`,
        A,
      ),
      "lib/any.xsd": file(
        '<include schemaLocation="any.xsd"/><element name="c" type="t"/><simpleType name="t"><restriction base="xs:int"/></simpleType>',
      ),
      "b.xsd": file(
        '<import namespace="urn:a" schemaLocation="main.xsd"/><include schemaLocation="lib/any.xsd"/><element name="b" type="b:t"/>',
        'targetNamespace="urn:b" xmlns:b="urn:b"',
      ),
    };
    const read = [];
    const schema = await compileSchema(["memory:/main.xsd"], {
      load: async (url) => {
        read.push(url.pathname);
        return xmlSource(files[url.pathname.slice(1)]);
      },
    });
    expect([read, schema.namespaces]).toEqual([
      ["/main.xsd", "/lib/any.xsd", "/b.xsd"],
      ["urn:a", "urn:b"],
    ]);
    expect(codesOf(schema, '<r xmlns="urn:a"><b xmlns="urn:b">1</b><c>x</c></r>')).toEqual([
      "cvc-datatype-valid.1.2.1",
    ]);
  });

  test("redefinitions stack up, and hold in the redefined file too", async () => {
    const redefine = (location, facet) =>
      file(
        `<redefine schemaLocation="${location}"><simpleType name="t"><restriction base="t">${facet}</restriction></simpleType></redefine>`,
      );
    const schema = await compileFiles({
      "main.xsd": redefine("b.xsd", '<minInclusive value="2"/>'),
      "b.xsd": redefine("c.xsd", '<maxInclusive value="3"/>'),
      "c.xsd": file(
        '<element name="r" type="t"/><simpleType name="t"><restriction base="xs:int"/></simpleType>',
      ),
    });
    expect([1, 2, 4].map((n) => codesOf(schema, `<r>${n}</r>`))).toEqual([
      ["cvc-minInclusive-valid"],
      [],
      ["cvc-maxInclusive-valid"],
    ]);
  });

  const importing = (use) =>
    file(`<import namespace="urn:b" schemaLocation="gone.xsd"/><element name="r" ${use}/>`, A);
  const other = file(
    '<simpleType name="t"><restriction base="xs:int"/></simpleType>',
    'targetNamespace="urn:b"',
  );

  test("a file that cannot be read is a warning, or the cause of what is then missing", async () => {
    const warnings = [];
    const onWarning = (warning) => warnings.push(warning.message);
    await compileFiles({ "main.xsd": importing("") }, { onWarning });
    await compileFiles({ "main.xsd": importing('type="b:t"'), "b.xsd": other }, { onWarning }, [
      "main.xsd",
      "b.xsd",
    ]);
    expect(warnings).toEqual(['"gone.xsd" cannot be read: no such file']);
    expect((await refusalOf(compileFiles({ "main.xsd": importing('type="b:t"') }))).message).toMatch(
      /^"gone.xsd" cannot be read.*no type "t"/,
    );
    expect((await refusalOf(compileFiles({}))).code).toBe("schema_reference.4");
  });

  test("an ill-formed import is an error in its own file", async () => {
    const error = await refusalOf(
      compileFiles({ "main.xsd": importing(""), "gone.xsd": other.slice(0, -3) }),
    );
    expect([error.code, error.location.systemId]).toEqual(["XML_TRUNCATED", "memory:/gone.xsd"]);
  });

  test("resolve leads a reference elsewhere, and two copies of a file are no conflict", async () => {
    const resolve = ({ namespace }) => (namespace === "urn:b" ? new URL("memory:/b.xsd") : undefined);
    const files = { "main.xsd": importing('type="b:t"'), "b.xsd": other, "copy.xsd": other };
    expect(
      codesOf(await compileFiles(files, { resolve }, ["main.xsd", "copy.xsd"]), '<r xmlns="urn:a">1</r>'),
    ).toEqual([]);
    const changed = { ...files, "copy.xsd": other.replace("xs:int", "xs:date") };
    expect((await refusalOf(compileFiles(changed, { resolve }, ["main.xsd", "copy.xsd"]))).code).toBe(
      "sch-props-correct.2",
    );
  });
});

const chain = (count, make) => Array.from({ length: count }, (_, i) => make(i, i + 1)).join("");

test.each([
  [
    "groups that double",
    `${root('<group ref="g0"/>')}${chain(60, (i, j) => `<group name="g${i}"><sequence><group ref="g${j}"/><group ref="g${j}"/></sequence></group>`)}<group name="g60">${sequence('"a"')}</group>`,
  ],
  [
    "unions that double",
    `${chain(60, (i, j) => `<simpleType name="t${i}"><union memberTypes="t${j} t${j}"/></simpleType>`)}<simpleType name="t60"><list itemType="xs:int"/></simpleType>`,
  ],
  [
    "a chain that leads forward",
    `${chain(5000, (i, j) => `<simpleType name="t${i}"><restriction base="t${j}"/></simpleType>`)}`,
  ],
  [
    "a chain that leads back",
    `<element name="e0"/>${chain(5000, (i, j) => `<element name="e${j}" substitutionGroup="e${i}"/>`)}`,
  ],
  ["deep nesting", root(`${"<sequence>".repeat(900)}${"</sequence>".repeat(900)}`)],
])("refuses %s as too large", async (_, body) =>
  expect((await refusalOf(compile(body))).code).toBe("XML_SCHEMA_LIMIT"),
);

test("maxSchemaSize stops files that never end", async () => {
  const load = () => xmlSource(file('<include schemaLocation="a/a.xsd"/>'));
  expect((await refusalOf(compileSchema(["memory:/a.xsd"], { load, maxSchemaSize: 1000 }))).message).toMatch(
    /`maxSchemaSize`/,
  );
});
