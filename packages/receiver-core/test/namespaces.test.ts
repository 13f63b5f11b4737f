import {
  attribute,
  fixNamespaces,
  getAttribute,
  NamespaceMap,
  nodeName,
  qualifiedName,
  startTag,
  withAttribute,
  withName,
  withoutAttribute,
  XML_NAMESPACE,
} from "@x/receiver-core";
import fc from "fast-check";
import { errorOf } from "test-helpers";
import { expect, test } from "vitest";

const { EMPTY } = NamespaceMap;

test("maps agree with plain objects, whatever order they are made and asked in", () => {
  const step = fc.tuple(
    fc.nat(),
    fc.constantFrom("", "a", "b", "c"),
    fc.constantFrom("", "u", "v"),
    fc.nat(),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60 }), (steps) => {
      const known = [[EMPTY, {}]];
      for (const [from, prefix, uri, other] of steps) {
        const [map, model] = known[from % known.length];
        const entries = Object.entries({ ...model, [prefix]: uri }).filter(([, bound]) => bound !== "");
        known.push([map.bind(prefix, uri), Object.fromEntries(entries)]);
        const [asked, expected] = known[other % known.length];
        expect(asked.toJSON()).toEqual(expected);
        expect(asked.get(prefix)).toBe(expected[prefix] ?? (prefix === "" ? "" : undefined));
        expect(map.declare(asked.declarationsSince(map)).toJSON()).toEqual(expected);
      }
    }),
  );
});

test("a map is shared when nothing changes, and xml is always bound", () => {
  const map = EMPTY.bind("p", "u");
  expect(map.bind("p", "u").bind("xml", XML_NAMESPACE)).toBe(map);
  expect(map.get("xml")).toBe(XML_NAMESPACE);
});

test("lookups stay right after thousands of prefixes have come and gone", () => {
  const outer = EMPTY.bind("kept", "u");
  for (let i = 0; i < 5000; i++) expect(outer.bind(`p${i}`, "v").get(`p${i}`)).toBe("v");
  expect([outer.get("kept"), outer.get("p7")]).toEqual(["u", undefined]);
});

test("the helpers make changed copies", () => {
  const tag = Object.freeze(
    startTag(nodeName("a", "d"), { attributes: Object.freeze([attribute("k", "1"), attribute("m", "2")]) }),
  );
  expect(withAttribute(tag, "k", "9").attributes.map(({ value }) => value)).toEqual(["9", "2"]);
  expect(getAttribute(withAttribute(tag, "xml:lang", "en"), nodeName("lang", XML_NAMESPACE))).toBe("en");
  expect(withAttribute(tag, nodeName("p:n", "u"), "3").namespaces.toJSON()).toEqual({ "": "d", p: "u" });
  expect(withoutAttribute(tag, "k").attributes).toHaveLength(1);
  expect(withoutAttribute(tag, "absent")).toBe(tag);
  expect(withName(tag, "b").name).toEqual({ prefix: "", uri: "d", localName: "b" });
  expect(getAttribute(tag, "q:k")).toBeUndefined();
  expect(errorOf(() => withAttribute(tag, "q:k", "1")).code).toBe("XML_UNBOUND_PREFIX");
});

test("clashing and missing prefixes are repaired", () => {
  const attributes = [nodeName("p:x", "two"), nodeName("y", "three"), nodeName("z", XML_NAMESPACE)].map(
    (name) => attribute(name, ""),
  );
  const tag = startTag(nodeName("p:a", "one"), { attributes });
  expect([tag, ...tag.attributes].map(({ name }) => qualifiedName(name))).toEqual([
    "p:a",
    "p_1:x",
    "ns_2:y",
    "xml:z",
  ]);
  expect(tag.namespaces.toJSON()).toEqual({ p: "one", p_1: "two", ns_2: "three" });
  expect(fixNamespaces(tag)).toBe(tag);
});
