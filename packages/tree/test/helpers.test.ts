import { nodeName } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import {
  child,
  children,
  childText,
  element,
  mapChildren,
  withAttributes,
  withChild,
  withContent,
} from "@x/tree";
import { errorOf, rootOf, send } from "test-helpers";
import { expect, test } from "vitest";

const written = (node) =>
  send([["append", node]], new StringSerializer({ declaration: false }))
    .toString()
    .trimEnd();
const OPEN = '<a xmlns="u" xmlns:p="v"';
const a = rootOf(`${OPEN} k="1" p:k="2"><b>1<i>2</i></b> <p:b n="">3</p:b><b xmlns="">4</b><c/></a>`);
const empty = rootOf(`${OPEN}/>`);

test.each([
  ["b", "b p:b b"],
  ["*:b", "b p:b b"],
  ["p:b", "p:b"],
  ["p:*", "p:b"],
  ["q:b", ""],
  ["Q{}b", "b"],
  ["Q{u}*", "b c"],
  [nodeName("b", "v"), "p:b"],
  [undefined, "b p:b b c"],
])("the children named %j are: %s", (name, expected) => {
  const names = children(a, name).map(({ name }) => [name.prefix, name.localName].filter(Boolean).join(":"));
  expect(names.join(" ")).toBe(expected);
});

test("a child is the first, and a missing one has no children or text", () => {
  expect([childText(a, "b"), childText(child(a, "b"), "i"), childText(a, "c")]).toEqual(["12", "2", ""]);
  expect([childText(child(a, "z"), "i"), children(child(a, "z"))]).toEqual([undefined, []]);
});

test.each([
  [element("n", { k: 1, no: null }, "<", 2, [null, element("m")]), '<n k="1">&lt;2<m/></n>'],
  [
    element("p:n", { "p:k": true, "xml:lang": "en" }, element("m")),
    '<p:n p:k="true" xml:lang="en"><m/></p:n>',
  ],
  [element("Q{}n", {}, element("m")), '<n xmlns=""><m/></n>'],
  [element("n", { xmlns: "" }), '<n xmlns=""/>'],
  [element("Q{w}n", {}, element("m")), '<n xmlns="w"><m/></n>'],
  [element("q:n", { "xmlns:q": "w" }, element("q:m")), '<q:n xmlns="" xmlns:q="w"><q:m/></q:n>'],
  [element("n", { "Q{w}k": "" }), '<n xmlns:ns_1="w" ns_1:k=""/>'],
  [withChild(element("n"), "m", "x"), "<n><m>x</m></n>"],
])("a new element reads its names where it is put: %#", (made, expected) => {
  expect(written(withContent(empty, made))).toBe(`${OPEN}>${expected}</a>`);
});

test("children are set, added, replaced and removed, and the rest stay the very nodes", () => {
  const set = withChild(a, "p:b", 5);
  expect(written(set)).toContain('<p:b n="">5</p:b>');
  expect(set.children.map((node, i) => node === a.children[i])).toEqual([true, true, false, true, true]);
  expect(set.attributes).toBe(a.attributes);
  expect(child(withChild(a, "d"), "d").name.uri).toBe("u");
  expect(written(mapChildren(a, "b", (b) => (b.name.prefix ? ["x", element("y")] : null)))).toContain(
    "> x<y/><c/></a>",
  );
  expect(mapChildren(a, "b", (b) => b)).toBe(a);
});

test("attributes are set in place, added and removed, and the rest stay the very objects", () => {
  expect(written(withAttributes(a, { z: 0, k: "x", "p:k": null, absent: null }))).toContain(
    `${OPEN} k="x" z="0">`,
  );
  const changed = withAttributes(a, { "Q{v}k": 3, "Q{w}k": 4 });
  expect(written(changed)).toContain(' k="1" p:k="3" ns_1:k="4">');
  expect([changed.attributes[0] === a.attributes[0], changed.children === a.children]).toEqual([true, true]);
  expect(withAttributes(a, { k: 1 })).toBe(a);
});

test.each([
  [() => child(a, "b/i"), "use xpath()"],
  [() => element("a b"), "not a name"],
  [() => element("*"), "not a name"],
  [() => element("b", "text"), "attributes are an object"],
  [() => element("b", element("c")), "attributes are an object"],
  [() => withChild(a, "b", undefined), "cannot be undefined"],
  [() => mapChildren(a, "b", () => {}), "cannot be undefined"],
  [() => withContent(a, { kind: "document", children: [] }), "cannot be the child"],
  [() => withContent(undefined, "x"), "only an element"],
  [() => withAttributes(a, { k: undefined }), "the value of k"],
  [() => withAttributes(a, { xmlns: "w" }), "no attribute"],
  [() => written(withContent(a, element("q:b"))), "q"],
  [() => written(withAttributes(a, { "q:b": 1 })), "q"],
])("misuse is refused: %s", (action, message) => {
  expect(errorOf(action).message).toContain(message);
});
