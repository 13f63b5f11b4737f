import { NamespaceMap } from "@x/receiver-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { builtIn } from "../src/datatypes/built-ins.ts";
import { checkValue } from "../src/datatypes/check.ts";
import { restrict } from "../src/datatypes/restrict.ts";

const namespaces = NamespaceMap.EMPTY.bind("p", "urn:p").bind("q", "urn:p");
const fail = (code) => {
  throw new Error(code);
};
const narrow = (base, facets, isFixed = false) =>
  restrict(
    typeof base === "string" ? builtIn(base) : base,
    Object.entries(facets).map(([name, value]) => ({ name, text: String(value), isFixed, namespaces, fail })),
  );
const valid = (type, texts) => texts.filter((text) => checkValue(type, text, namespaces) === undefined);

test.each([
  ["boolean", ["true", " 0\n"], ["True", "yes", ""]],
  ["decimal", ["1.", ".5", "-0", "+1.50"], [".", "1e3", "1,5", "1 0", "", "\u00a01"]],
  ["integer", ["+007", "-1"], ["1.0", "٣"]],
  ["long", ["9223372036854775807", "-9223372036854775808"], ["9223372036854775808"]],
  ["unsignedByte", ["255", "-0"], ["256", "-1"]],
  ["double", ["1E-3", "-INF", "NaN", ".5e+1"], ["+INF", "Infinity", "0x10", "e1", "1e"]],
  [
    "date",
    ["2024-02-29", "-0001-01-01Z", "12345-01-01+14:00"],
    ["2023-02-29", "1900-02-29", "0000-01-01", "01234-01-01", "2024-04-31", "2024-1-1", "2024-01-01+14:01"],
  ],
  [
    "dateTime",
    ["2024-12-31T24:00:00.000"],
    ["2024-12-31T24:00:01", "2024-12-31T23:59:60", "2024-12-31 12:00:00", "2024-12-31T12:00:00."],
  ],
  ["gMonthDay", ["--02-29"], ["--02-30"]],
  ["duration", ["P1Y", "-PT0.5S", "P1DT1M"], ["P", "PT", "P1DT", "P1S", "P1.5Y", "P-1Y", "P1M1Y"]],
  ["hexBinary", ["", "0aFF"], ["0", "0a FF"]],
  ["base64Binary", ["", "QQ==", "QU I=\n", "QUJD"], ["QQ", "QR==", "QQ==QUJD", "===="]],
  ["anyURI", ["", "a b", "urn:x#y", "./a:b"], ["%zz", "a#b#c", "1:x"]],
  ["QName", ["p:a", "a"], ["x:a", ":a", "p:", "p:a:b"]],
  ["language", ["de-CH-1996"], ["", "de_CH", "de-", "1a", "toolongtag"]],
  ["NCName", ["é.1"], ["a:b", "1a"]],
  ["NMTOKENS", ["1 :\tb"], ["", "a,b"]],
])("xs:%s", (name, good, bad) => expect(valid(builtIn(name), [...good, ...bad])).toEqual(good));

test.each([
  ["decimal", { maxInclusive: "0.3" }, ["0.30", "-1"], ["0.30000000000000000001"]],
  ["integer", { minExclusive: "9007199254740992" }, ["9007199254740993"], ["9007199254740992", "5"]],
  ["decimal", { totalDigits: 3, fractionDigits: 2 }, ["001.230", "0.01", "100"], ["1000", "12.34", "0.001"]],
  ["decimal", { enumeration: "1.0" }, ["01", "+1.00"], ["1.1"]],
  ["float", { enumeration: "0.1" }, ["0.100000001"], ["0.1001"]],
  ["double", { maxInclusive: "0" }, ["-0", "-INF"], ["NaN"]],
  [
    "dateTime",
    { enumeration: "2025-01-01T00:00:00Z" },
    ["2024-12-31T24:00:00Z", "2024-12-31T20:30:00.0-03:30"],
    ["2025-01-01T00:00:00"],
  ],
  [
    "dateTime",
    { maxExclusive: "2000-01-02T00:00:00Z" },
    ["2000-01-01T09:59:59.9", "2000-01-01T23:59:59.99999999999999999999Z"],
    ["2000-01-01T10:00:00"],
  ],
  [
    "dateTime",
    { enumeration: "0001-01-01T00:00:00Z" },
    ["-0001-12-31T23:00:00-01:00"],
    ["-0001-12-31T23:00:00Z"],
  ],
  ["duration", { maxInclusive: "P1M" }, ["P27D", "P0Y1M", "-P1Y"], ["P28D", "P31D"]],
  ["duration", { enumeration: "P1DT0.5S" }, ["PT24H0.50S"], ["P1D", "-P1DT0.5S"]],
  ["string", { length: 2 }, ["𝄞𝄞", "  "], ["𝄞"]],
  ["string", { whiteSpace: "replace", pattern: "a  b" }, ["a\t\nb"], ["a b"]],
  ["token", { maxLength: 3 }, ["  a \n b "], ["a b c"]],
  ["base64Binary", { length: 2 }, ["QUI="], ["QQ==", "QUJD"]],
  ["QName", { enumeration: "p:a" }, ["q:a"], ["a"]],
  ["NMTOKENS", { enumeration: "a b", maxLength: 2 }, [" a  b"], ["b a", "a"]],
])("xs:%s with %j", (base, facets, good, bad) =>
  expect(valid(narrow(base, facets), [...good, ...bad])).toEqual(good),
);

test("instants are ordered as Date orders them", () => {
  const date = fc.date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });
  fc.assert(
    fc.property(date, fc.integer({ min: -9e7, max: 9e7 }), (bound, shift) => {
      const local = new Date(bound.getTime() + shift + 5.5 * 3600e3).toISOString().replace("Z", "+05:30");
      fc.pre(/^(?!0000)\d/.test(local));
      expect(valid(narrow("dateTime", { minInclusive: bound.toISOString() }), [local]).length).toBe(
        Number(shift >= 0),
      );
    }),
    { numRuns: 500 },
  );
});

test.each([
  ["boolean", { length: 1 }, "cos-applicable-facets"],
  ["string", { totalDigits: 1 }, "cos-applicable-facets"],
  ["byte", { maxInclusive: 200 }, "maxInclusive-valid-restriction"],
  ["integer", { fractionDigits: 1 }, "fractionDigits-valid-restriction"],
  ["token", { whiteSpace: "preserve" }, "whiteSpace-valid-restriction"],
  ["int", { enumeration: "a" }, "enumeration-valid-restriction"],
  ["int", { minInclusive: 2, maxExclusive: 2 }, "minInclusive-less-than-maxExclusive"],
  ["int", { minInclusive: 2, minExclusive: 1 }, "minInclusive-minExclusive"],
  ["string", { length: 2, maxLength: 3 }, "length-minLength-maxLength"],
  [narrow("string", { maxLength: 5 }, true), { maxLength: 4 }, "maxLength-valid-restriction"],
])("a bad restriction, %#", (base, facets, code) => expect(() => narrow(base, facets)).toThrow(code));
