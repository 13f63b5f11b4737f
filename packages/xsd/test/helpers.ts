import { xmlSource } from "@x/parser";
import { Sink } from "@x/receiver-core";
import { compileSchema, SchemaValidator } from "@x/xsd";
import { feed } from "test-helpers";

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';

/** A schema file. Its body is written without the prefix on elements. */
export const file = (body, attributes = "") =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body.replace(/<(\/?)(?=\w+[\s/>])/g, "<$1xs:")}</xs:schema>`;

/** Compiles `main.xsd` among these files. */
export function compileFiles(files, options = {}, roots = ["main.xsd"]) {
  const load = ({ pathname }) => {
    if (!(pathname.slice(1) in files)) throw new Error("no such file");
    return xmlSource(files[pathname.slice(1)]);
  };
  return compileSchema(
    roots.map((name) => new URL(name, "memory:/")),
    { load, ...options },
  );
}

export const compile = (body, attributes, options) =>
  compileFiles({ "main.xsd": file(body, attributes) }, options);

/** An element `r` with this content. */
export const root = (content, rest = "") =>
  `<element name="r"><complexType>${content}</complexType>${rest}</element>`;

/** An element `r` whose type restricts a built-in one. */
export const restricted = (base, facets = {}) =>
  `<element name="r"><simpleType><restriction base="xs:${base}">${Object.entries(facets)
    .flatMap(([name, values]) => [values].flat().map((value) => `<${name} value="${value}"/>`))
    .join("")}</restriction></simpleType></element>`;

export function errorsOf(schema, xml, options = {}) {
  const errors = [];
  feed(xml, new SchemaValidator(new Sink(), schema, { onError: (error) => errors.push(error), ...options }));
  return errors;
}

export const codesOf = (schema, xml, options) => errorsOf(schema, xml, options).map(({ code }) => code);
export const messagesOf = (schema, xml) => errorsOf(schema, xml).map(({ message }) => message);
