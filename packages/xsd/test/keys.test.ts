import { expect, test } from "vitest";
import { codesOf, compile, errorsOf, messagesOf, root } from "./helpers.ts";

const many = (...elements) => `<choice minOccurs="0" maxOccurs="unbounded">${elements.join("")}</choice>`;
const withAttributes = (name, types) =>
  `<element name="${name}"><complexType>${Object.entries(types)
    .map(([key, type]) => `<attribute name="${key}" type="xs:${type}"/>`)
    .join("")}</complexType></element>`;
const constraint = (kind, name, selector, ...fields) =>
  `<${kind} name="${name}"${kind === "keyref" ? ' refer="k"' : ""}><selector xpath="${selector}"/>${fields.map((field) => `<field xpath="${field}"/>`).join("")}</${kind}>`;

const ids = await compile(root(many(withAttributes("a", { id: "ID", to: "IDREFS", file: "ENTITY" }))));

test.each([
  ['<r><a to="x y"/><a id="x"/><a id=" y " to="x"/></r>', []],
  ['<r><a id="x"/>\n<a id="x"/></r>', ['/r/a[2]/@id: the ID "x" is used already, in line 1']],
  ['<r><a/><a to="x"/><a to="x"/></r>', ['/r/a[2]/@to: no element has the ID "x"']],
  ['<r><a to="x"/><A id="x"/></r>', ["/r/A: <A> is not allowed in <r>; did you mean <a>?"]],
  [
    '<!DOCTYPE r [<!NOTATION n SYSTEM "n"><!ENTITY e SYSTEM "e" NDATA n>]><r><a file="e"/><a file="f"/></r>',
    ['/r/a[2]/@file: the DOCTYPE declares no unparsed entity "f"'],
  ],
])("IDs in %s", (xml, messages) => expect(messagesOf(ids, xml)).toEqual(messages));

const keys = await compile(
  root(
    many(
      withAttributes("a", { n: "decimal", m: "string" }),
      withAttributes("to", { n: "int" }),
      '<element name="u"><complexType><sequence><element name="v" type="xs:date" minOccurs="0" maxOccurs="2"/></sequence></complexType></element>',
    ),
    constraint("key", "k", "a", "@n") +
      constraint("keyref", "ref", ".//to", "@n") +
      constraint("unique", "u", "u | a", "v | @m"),
  ),
);

test.each([
  ['<to n="1"/><a n="1.0"/><to n="+01"/><u/><u/>', []],
  ['<a n="1"/><a n="1.0"/>', ["cvc-identity-constraint.4.2.2"]],
  ["<a/>", ["cvc-identity-constraint.4.2.1"]],
  ['<a n="x"/><to n="1"/>', ["cvc-datatype-valid.1.2.1"]],
  ['<a N="1"/><to n="1"/>', ["cvc-complex-type.3.2.2"]],
  ['<a n="2"/><to n="1"/>', ["cvc-identity-constraint.4.3"]],
  ["<u><v>2024-01-01Z</v></u><u><v>2024-01-01+00:00</v></u>", ["cvc-identity-constraint.4.1"]],
  ['<u><v>2024-01-01</v></u><a n="1" m="2024-01-01"/>', []],
  ["<u><v>2024-01-01</v><v>2024-01-02</v></u>", ["cvc-identity-constraint.3"]],
])("keys in %s", (content, codes) => expect(codesOf(keys, `<r>${content}</r>`)).toEqual(codes));

test("a dangling reference is reported where it stands", () => {
  expect(String(errorsOf(keys, '<r>\n <to n="7"/>\n<a n="1"/></r>')[0])).toBe(
    '2:2: /r/to[1]: "7" is no value of the key k, as the keyref ref requires',
  );
});

const nested = (outer) =>
  compile(
    root(
      many(
        `<element name="g"><complexType>${many(withAttributes("a", { n: "int" }))}</complexType>${constraint("key", "k", "a", "@n")}</element>`,
        withAttributes("to", { n: "int" }),
      ),
      outer,
    ),
  );

test("keys come up from inner scopes, but for those that two of them have", async () => {
  const schema = await nested(constraint("keyref", "ref", "to", "@n"));
  const groups = '<g><a n="1"/><a n="2"/></g><g><a n="2"/><a n="3"/></g>';
  expect([1, 2, 3].map((n) => codesOf(schema, `<r><to n="${n}"/>${groups}</r>`).length)).toEqual([0, 1, 0]);
});

test("an error hides only the references that may lead into it", async () => {
  const group = `<element name="g"><complexType>${many(withAttributes("a", { n: "int", to: "int", id: "ID", ref: "IDREF" }))}</complexType>${constraint("key", "k", "a", "@n")}${constraint("keyref", "ref", "a", "@to")}</element>`;
  const schema = await compile(root(many(group)));
  for (const content of [
    '<g><x/></g><g><a n="1" to="9"/></g>',
    '<g><a n="1" to="9" id="1"/></g>',
    '<g><a n="x" ref="no"/></g>',
  ])
    expect(codesOf(schema, `<r>${content}</r>`)).toHaveLength(2);
});

test("scopes inside one another report a duplicate once", async () => {
  const schema = await compile(
    root(`${many('<element ref="r"/>')}<attribute name="n"/>`, constraint("unique", "u", ".//r", "@n")),
  );
  expect(codesOf(schema, '<r><r><r><r n="1"/><r n="1"/></r></r></r>')).toHaveLength(1);
});

test("maxKeys counts what is kept at one time", async () => {
  const xml = `<r>${'<g><a n="1"/><a n="2"/></g>'.repeat(10)}</r>`;
  const [free, referred] = [await nested(""), await nested(constraint("keyref", "ref", "to", "@n"))];
  expect(codesOf(free, xml, { maxKeys: 2 })).toEqual([]);
  expect(() => codesOf(referred, xml, { maxKeys: 2 })).toThrow(/`maxKeys`/);
  expect(() => codesOf(ids, `<r><a id="${"x".repeat(600)}"/></r>`, { maxKeys: 2 })).toThrow(/`maxKeys`/);
});
