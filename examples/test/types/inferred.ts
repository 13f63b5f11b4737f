// Compiled, never run: what TypeScript infers for a user.
import { xmlSource } from "@x/parser";
import type { XmlDocument, XmlElement, XmlNode, XmlText } from "@x/receiver-core";
import { records, xpath } from "@x/select";
import { child, childText, element, mapChildren, mapNodes, withAttributes } from "@x/tree";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Value = string | number | boolean;

/** `typeOf(x).is<T>(true)` compiles only if that is exactly its type. */
declare function typeOf<Actual>(value: Actual): { is<Expected>(proof: Same<Actual, Expected>): void };
declare function each<Member>(values: AsyncIterable<Member>): Member;
declare const node: XmlElement;
declare const unknownPath: string;
const source = xmlSource("<a/>");

const record = each(
  records(source, "b", {
    fields: {
      title: "title",
      dashed: "first-name",
      id: "../@id",
      tested: "a[b > 1 and c = 'x y']/text()",
      tags: ["tag"],
      price: "number(price)",
      count: "count(a[not(b)])",
      nested: "round(sum(line/@price))",
      name: "normalize-space(concat(a, ' (', b))",
      has: "not(a)",
      cheap: "price < 10",
      twice: "price * 2",
      either: "count(a) = 1 or contains(b, 'c')",
      dynamic: unknownPath,
    },
  }),
);
typeOf(record).is<{
  title: string | null;
  dashed: string | null;
  id: string | null;
  tested: string | null;
  tags: string[];
  price: number;
  count: number;
  nested: number;
  name: string;
  has: boolean;
  cheap: boolean;
  twice: number;
  either: boolean;
  dynamic: Value | null;
}>(true);
// @ts-expect-error There is no such key.
record.absent;
// @ts-expect-error The check can fail.
typeOf(record.price).is<string>(true);

const schema = z.object({ id: z.string().transform(Number) });
typeOf(each(records(source, "b", { fields: { id: "@id" }, schema }))).is<{ id: number }>(true);
typeOf(each(records(source, "a/b[c > 1]"))).is<XmlElement>(true);
typeOf(each(records(source, "b[c[d = 1]/e]"))).is<XmlElement>(true);
typeOf(each(records(source, "b/@id"))).is<XmlNode>(true);
typeOf(each(records(source, "count(b)"))).is<number>(true);

typeOf(xpath("a/*")(node)).is<XmlElement[]>(true);
typeOf(xpath('a[@k = "]"]')(node)).is<XmlElement[]>(true);
typeOf(xpath("a/text()")(node)).is<XmlNode[]>(true);
typeOf(xpath("..")(node)).is<XmlNode[]>(true);
typeOf(xpath("string(a)")(node)).is<string>(true);
typeOf(xpath("a != 'b'")(node)).is<boolean>(true);
typeOf(xpath("count(a) > count(b)")(node)).is<boolean>(true);
typeOf(xpath("count(a) + count(b)")(node)).is<number>(true);
typeOf(xpath("a div 2")(node)).is<number>(true);
typeOf(xpath("$v")(node)).is<XmlElement[] | Value>(true);
typeOf(xpath(unknownPath)(node)).is<XmlNode[] | Value>(true);

mapNodes((given) => {
  typeOf(given).is<XmlElement>(true);
  return [withAttributes(given, { n: 1 }), element("b", {}, childText(child(given, "a"), "b") ?? null)];
});
mapNodes(async (text: XmlText) => text.value);
mapNodes((document: XmlDocument) => mapChildren(document, "*", (root) => root));
// @ts-expect-error A forgotten return.
mapNodes(() => {});
