import { JsonLinesWriter, ObjectReceiver } from "@x/convert";
import { xmlSource } from "@x/parser";
import { attribute, Sink, startTag } from "@x/receiver-core";
import { SelectFilter, within } from "@x/select";
import { checkFilter, Recorder } from "@x/testkit";
import { TreeBuilder } from "@x/tree";
import { TypeCheckingFilter } from "@x/type-check";
import { SchemaValidator, schemaLocationsOf, ValidationError } from "@x/xsd";
import { errorOf, feed, rootOf, send, through } from "test-helpers";
import { expect, test } from "vitest";
import { compile, root, XSI } from "./helpers.ts";

const schema = await compile(`
  <simpleType name="amount"><restriction base="xs:decimal"/></simpleType>
  <complexType name="item"><sequence>
    <element name="price" type="amount" nillable="true" default="0"/>
    <element name="tag" minOccurs="0" maxOccurs="2"><simpleType><restriction base="xs:token"/></simpleType></element>
  </sequence><attribute name="new" type="xs:boolean" default="false"/><attribute ref="xml:lang" default="en"/></complexType>
  ${root('<sequence><element name="item" type="item" maxOccurs="unbounded"/></sequence>')}`);
const validate = (options) => (next) => new SchemaValidator(next, schema, options);
const XML = '<r><item new="1"><price>12.50</price><tag>007</tag></item></r>';

test("it keeps the contract", async () => {
  await checkFilter(validate({ onError() {}, defaults: true }), {
    runs: 30,
    samples: [xmlSource(XML)],
  });
  expect(through(XML, validate())).toBe(XML);
});

test("without onError, the first error is thrown before its element has ended downstream", () => {
  const out = new Recorder();
  const error = errorOf(() => feed(XML.replace("12.50", "x"), validate()(out)));
  expect(error).toBeInstanceOf(ValidationError);
  expect([error.path, out.describe().at(-1), out.describe().includes("endElement")]).toEqual([
    "/r/item[1]/price",
    "abort",
    false,
  ]);
});

test("it annotates only for those who use types", () => {
  const [item] = feed(XML, validate()(new TreeBuilder())).getNextReceiver().items[0].children[0].children;
  expect([item, item.attributes[0], ...item.children].map(({ type }) => type)).toEqual([
    "Q{}item",
    "xs:boolean",
    "Q{}amount",
    "xs:token",
  ]);
  const types = [];
  feed(XML, validate()(Object.assign(new Sink(), { startElement: ({ type }) => types.push(type) })));
  expect(new Set(types)).toEqual(new Set(["xs:untyped"]));
});

test("a type check sees what the schema's types are derived from", () => {
  const check = (type) => {
    const filter = new TypeCheckingFilter(new Sink());
    filter.setRequiredType(type);
    feed(XML, validate()(new SelectFilter(filter, "price")));
  };
  check("element(price, xs:decimal)");
  check("element(price, Q{}amount)");
  expect(() => check("element(price, xs:integer)")).toThrow(/is element\(price, Q\{\}amount\)/);
});

test("defaults are added on request", () => {
  const xml = "<r><item><price/></item></r>";
  expect(through(xml, validate())).toBe(xml);
  expect(through(xml, validate({ defaults: true }))).toBe(
    '<r><item new="false" xml:lang="en"><price>0</price></item></r>',
  );
});

test("records are validated by their local declarations, as events or appended", () => {
  const paths = [];
  const stage = validate({ onError: ({ path }) => paths.push(path) });
  feed(
    "<any><item><price>1</price></item><item><price>x</price></item></any>",
    within("item", stage)(new Sink()),
  );
  send([["append", [rootOf("<item/>"), "loose"]]], stage(new Sink()));
  expect(paths).toEqual(["/item/price", "/item", "/"]);
});

test("an entity whose text is unknown cannot be validated", () => {
  for (const content of ["<item><price>&e;</price></item>", '<item new="&e;"/>'])
    expect(
      errorOf(() => feed(`<!DOCTYPE r SYSTEM "r.dtd"><r>${content}</r>`, validate()(new Sink()))).code,
    ).toBe("XML_UNEXPANDED_ENTITY");
});

test.each([
  ["<price> 12.50 </price><tag>007</tag>", { price: 12.5, tag: ["007"] }],
  ["<price>9007199254740993</price>", { price: "9007199254740993" }],
  ["<price>0.1000000000000000000001</price>", { price: "0.1000000000000000000001" }],
  [`<price>1${"0".repeat(400)}</price>`, { price: `1${"0".repeat(400)}` }],
  ["<price>-.0</price>", { price: 0 }],
  ["<price/>", { price: "" }],
  [`<price ${XSI} xsi:nil="true"/>`, { price: null }],
])("typed objects and JSON of %.50s", (content, fields) => {
  const [objects, blocks] = [[], []];
  for (const out of [
    new ObjectReceiver((it) => objects.push(it), { typed: true }),
    new JsonLinesWriter((it) => void blocks.push(it), { typed: true }),
  ])
    feed(`<r><item new="0">${content}</item></r>`, validate()(new SelectFilter(out, "item")));
  const expected = JSON.stringify({ item: { ...fields, "@_new": false } });
  expect([JSON.stringify(objects[0]), Buffer.concat(blocks).toString().trim()]).toEqual([expected, expected]);
});

test("a document's hints are there to be asked for", () => {
  const xsi = (localName, value) => attribute({ prefix: "xsi", uri: XSI.split('"')[1], localName }, value);
  const attributes = [
    xsi("schemaLocation", "urn:a a.xsd\n urn:b b.xsd"),
    xsi("noNamespaceSchemaLocation", " c.xsd"),
  ];
  expect(schemaLocationsOf(startTag("r", { attributes }))).toEqual(["a.xsd", "b.xsd", "c.xsd"]);
});
