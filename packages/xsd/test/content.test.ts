import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codesOf, compile, errorsOf, messagesOf, restricted, root, XSI } from "./helpers.ts";

const children = (names) => `<r>${[...names].map((name) => `<${name}/>`).join("")}</r>`;

test("content models agree with RegExp, unless they are refused as ambiguous", async () => {
  const occurs = fc.constantFrom([1, 1], [1, 1], [0, 1], [0, ""], [1, ""], [2, 2], [2, 3], [0, 2]);
  const withOccurs = (term) =>
    fc.tuple(term, occurs).map(([[open, rest, regex], [min, max]]) => ({
      xsd: `<${open} minOccurs="${min}" maxOccurs="${max || "unbounded"}"${rest}`,
      regex: `(?:${regex}){${min},${max}}`,
    }));
  const leaf = withOccurs(fc.constantFrom(..."abc").map((name) => [`element name="${name}"`, "/>", name]));
  const group = (member) =>
    withOccurs(
      fc
        .tuple(fc.constantFrom("sequence", "choice"), fc.array(member, { minLength: 1, maxLength: 2 }))
        .map(([kind, all]) => [
          kind,
          `>${all.map(({ xsd }) => xsd).join("")}</${kind}>`,
          all.map(({ regex }) => regex).join(kind === "choice" ? "|" : ""),
        ]),
    );
  const words = fc.array(fc.stringMatching(/^(a{0,3}b{0,2}c?){1,2}$/), { minLength: 10, maxLength: 10 });
  let valid = 0;
  await fc.assert(
    fc.asyncProperty(group(fc.oneof(leaf, group(leaf))), words, async ({ xsd, regex }, all) => {
      const schema = await compile(root(xsd)).catch((error) => void expect(error.code).toBe("cos-nonambig"));
      fc.pre(schema !== undefined);
      const accepted = all.filter((word) => codesOf(schema, children(word)).length === 0);
      expect(accepted).toEqual(all.filter((word) => new RegExp(`^${regex}$`).test(word)));
      valid += accepted.length;
    }),
    { numRuns: 300 },
  );
  expect(valid).toBeGreaterThan(100);
});

test("large and nested counts are exact", async () => {
  const schema = await compile(
    root(
      '<sequence maxOccurs="100000"><element name="a" minOccurs="5000" maxOccurs="100000"/><element name="b" minOccurs="0"/></sequence>',
    ),
  );
  expect([4999, 5000].map((count) => codesOf(schema, children(`${"a".repeat(count)}b`)))).toEqual([
    ["cvc-complex-type.2.4.a"],
    [],
  ]);
});

describe("one mistake gives one error", async () => {
  const element = (name, occurs = "") => `<element name="${name}" type="xs:string" ${occurs}/>`;
  const optional = ["note", "ref", "tag"].map((name) => element(name, 'minOccurs="0"')).join("");
  const schema = await compile(
    root(
      `<sequence>${element("id")}${element("date")}${optional}<choice>${element("cash")}${element("card")}</choice>${element("line", 'maxOccurs="2"')}</sequence>`,
    ),
  );

  test.each([
    ["id note cash line", "/r/note: expected <date> before <note>"],
    ["id date line", "/r/line[1]: expected <cash> or <card> before <line>"],
    ["date id cash line", "/r/date: expected <id> before <date>"],
    ["id cash line date", "/r/cash: expected <date> before <cash>"],
    ["line id date cash", "/r/line[1]: expected <id>, then <date> and <cash> before <line>"],
    ["id date tag note ref cash line", "/r/note: <note> comes too late; expected it before <tag>"],
    ["id Date cash line", "/r/Date: <Date> is not allowed in <r>; did you mean <date>?"],
    ["id date cash xyz", "/r/xyz: <xyz> is not allowed in <r>; expected <line>"],
    ["id id date cash line", "/r/id[2]: <id> comes once too often; expected <date>"],
    ["id date cash card line", "/r/card: <card> cannot come here; expected <line>"],
    [
      "id date cash line line line line line",
      "/r/line[3]: <line> comes once too often; expected the end of <r>",
    ],
    ["id date", "/r: <r> ends too soon; expected <cash> or <card>, then <line>"],
  ])("%s", (names, message) => expect(messagesOf(schema, children(names.split(" ")))).toEqual([message]));

  test("and two give two", () =>
    expect(codesOf(schema, children(["ib", "date", "cash", "lime"]))).toHaveLength(2));
});

test("a mistake that is repeated is reported each time", async () => {
  const schema = await compile(
    root('<sequence maxOccurs="unbounded"><element name="k"/><element name="v"/></sequence>'),
  );
  expect(
    ["kkv", "kvv", "kxv"].map((pair) => codesOf(schema, children(`kv${pair}kv`.repeat(20))).length),
  ).toEqual([20, 20, 20]);
});

test("a large all group has one error for each child that is repeated or misspelt", async () => {
  const names = Array.from({ length: 300 }, (_, i) => `e${i}`);
  const schema = await compile(
    root(`<all>${names.map((name) => `<element name="${name}"/>`).join("")}</all>`),
  );
  expect(
    errorsOf(schema, children(["e7", "e7", "x", ...names.slice(0, -1).toSpliced(7, 1), "e9"])).map(
      ({ path }) => path,
    ),
  ).toEqual(["/r/e7[2]", "/r/x", "/r/e9[2]"]);
  expect(messagesOf(schema, children(names.slice(2)))).toEqual([
    "/r: <r> ends too soon; expected <e0>, then <e1>",
  ]);
});

test("each bad record has its error, with its place, position and namespace", async () => {
  const schema = await compile(
    root('<choice maxOccurs="unbounded"><element name="item" type="xs:int"/><element name="gap"/></choice>'),
    'targetNamespace="urn:a" elementFormDefault="qualified"',
  );
  const good = "<a:item>1</a:item><a:gap/>\n".repeat(200);
  const errors = errorsOf(
    schema,
    `<a:r xmlns:a="urn:a">${good}<item/>${good}<item/>  <a:item>x</a:item></a:r>`,
  );
  expect(errors.map(({ path, location }) => [path, location.line, location.column])).toEqual([
    ["/a:r/item", 201, 1],
    ["/a:r/item[2]", 401, 1],
    ["/a:r/a:item[401]", 401, 10],
  ]);
  expect(errors[0].message).toMatch(
    /it is in no namespace, but the schema has it in the namespace "urn:a": write <a:item>$/,
  );
});

describe("elements and attributes", async () => {
  const schema = await compile(`
    <complexType name="shape" abstract="true"><attribute name="name" use="required"/><attribute name="v" type="xs:decimal" fixed="1"/></complexType>
    <complexType name="dot"><complexContent><extension base="shape"/></complexContent></complexType>
    <element name="shape" type="shape"/><element name="sealed" type="shape" block="extension"/>
    <element name="head" type="xs:decimal" abstract="true"/><element name="member" type="xs:int" substitutionGroup="head"/>
    <element name="n" type="xs:int" nillable="true" default="1"/><element name="f" fixed="a"/>
    <element name="all"><complexType><all><element ref="head"/><element name="b" minOccurs="0"/></all></complexType></element>
    ${["strict", "lax", "skip"].map((how) => `<element name="${how}"><complexType><sequence><any processContents="${how}"/></sequence></complexType></element>`).join("")}`);

  test.each([
    ['<shape xsi:type="dot" name="" v="1.0"/>'],
    ['<shape name=""><x/></shape>', "cvc-type.2", /expected xsi:type to be dot$/],
    ['<shape xsi:type="dott"/>', "cvc-elt.4.2", /did you mean dot/],
    ['<sealed xsi:type="dot" name=""/>', "cvc-elt.4.3", /blocked/],
    ['<shape xsi:type="dot" nmae=""/>', "cvc-complex-type.3.2.2", /^\/shape\/@nmae: .*did you mean name/],
    ['<shape xsi:type="dot"/>', "cvc-complex-type.4", /required attribute name/],
    ['<shape xsi:type="dot" name="" v="2"/>', "cvc-au", /expected "1"/],
    ['<shape xsi:type="dot" name=""> </shape>', "cvc-complex-type.2.1", /white space/],
    ["<all><b/><member>1</member></all>"],
    ["<all><head>1</head></all>", "cvc-elt.2", /expected <member>/],
    ["<all><b/></all>", "cvc-complex-type.2.4.b", /expected <member>/],
    ["<all>a<member>1</member>b</all>", "cvc-complex-type.2.3", /only elements/],
    ["<n/>"],
    ["<n>1<!---->2</n>"],
    ["<n> </n>", "cvc-datatype-valid.1.2.1", /the empty value/],
    ["<n><a/><a/></n>", "cvc-type.3.1.2", /only text/],
    ['<n xsi:nil="1"/>'],
    ['<n xsi:nil="true">1</n>', "cvc-elt.3.2.1", /must be empty/],
    ['<member xsi:nil="true"/>', "cvc-elt.3.1", /not nillable/],
    ["<f>b</f>", "cvc-elt.5.2.2.2", /expected "a"/],
    ["<strict><x/></strict>", "cvc-complex-type.2.4.c", /strict/],
    ["<lax><x><n>x</n></x></lax>", "cvc-datatype-valid.1.2.1", /^\/lax\/x\/n/],
    ["<skip><n><n>x</n></n></skip>"],
    ["<b/>", "cvc-elt.1", /only inside other elements/],
  ])("%s", (xml, code, message) => {
    const errors = errorsOf(schema, xml.replace(/^<\w+/, `$& ${XSI}`));
    expect(errors).toMatchObject(code ? [{ code, message: expect.stringMatching(message) }] : []);
  });
});

describe("a long value", () => {
  const inPieces = (text) => `<r>${text.replace(/.{1,999}/gsu, "$&<!---->")}</r>`;

  test.each([
    ["string", { length: 150_000, pattern: "(𝄞a )*" }, "𝄞a ".repeat(50_000), "𝄞", "cvc-pattern-valid"],
    ["token", { length: 149_999 }, " ab \n".repeat(50_000), "c", "cvc-length-valid"],
    [
      "base64Binary",
      { length: 150_001 },
      `${"QUJD\n".repeat(50_000)}QQ==`,
      "QUJD",
      "cvc-datatype-valid.1.2.1",
    ],
    ["hexBinary", { length: 100_000 }, ` ${"0a".repeat(100_000)} `, "0a", "cvc-datatype-valid.1.2.1"],
    ["NMTOKENS", { length: 50_000 }, "abcde  ".repeat(50_000), "a,b", "cvc-datatype-valid.1.2.1"],
  ])("of xs:%s is checked in pieces", async (base, facets, text, extra, code) => {
    const schema = await compile(restricted(base, facets));
    for (const maxValueSize of [100, undefined]) {
      expect(codesOf(schema, inPieces(text), { maxValueSize })).toEqual([]);
      expect(codesOf(schema, inPieces(text + extra), { maxValueSize })).toEqual([code]);
    }
  });

  test("that must be whole has a limit", async () => {
    const schema = await compile(restricted("decimal"));
    expect(codesOf(schema, inPieces("1".repeat(200_000)))).toEqual([]);
    expect(() => codesOf(schema, inPieces("1".repeat(101)), { maxValueSize: 100 })).toThrow(
      /^\/r: .*`maxValueSize`/,
    );
  });
});

test("a value that was valid for one attribute is still checked for another", async () => {
  const schema = await compile(
    root('<attribute name="a" type="xs:NMTOKEN"/><attribute name="b" type="xs:NCName"/>'),
  );
  expect(codesOf(schema, '<r a="1" b="1"/>')).toEqual(["cvc-datatype-valid.1.2.1"]);
});

test("elements of different names are ambiguous if one can stand for the other", async () => {
  const elements = '<element name="a"/><element name="b" substitutionGroup="a"/>';
  await expect(
    compile(elements + root('<choice><element ref="a"/><element ref="b"/></choice>')),
  ).rejects.toMatchObject({
    code: "cos-nonambig",
  });
});
