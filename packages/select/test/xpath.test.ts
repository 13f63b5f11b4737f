import { stringValue } from "@x/receiver-core";
import { xpath } from "@x/select";
import { errorOf, rootOf } from "test-helpers";
import { expect, test } from "vitest";

const ROOT = rootOf(
  '<r xmlns:p="u" xml:lang="en-GB"><i n="1">a<b>2</b></i><i n="2" xml:id="x">🌲c</i><p:i n="10"/><div>4</div><!--c--><?t d?></r>',
);

function evaluate(expression, options) {
  const result = xpath(expression, options)(ROOT);
  return Array.isArray(result) ? result.map((node) => stringValue(node)) : result;
}

test.each([
  ["i/@n", ["1", "2", "10"]],
  ["b", []],
  ["/r/i[2] | //b | i[1]/@n", ["1", "2", "🌲c"]],
  ["i[last()]/preceding-sibling::i[1]/@n", ["2"]],
  ["(//b/ancestor::*)[last()]/@n", ["1"]],
  ["i[1]/@n/following::node()[1]", ["a"]],
  ["div/preceding::*[2]/@n", ["2"]],
  ["i[@n > 1 and @n < 3]", ["🌲c"]],
  ["id('y x')/@n", ["2"]],
  ["namespace::*[name() = 'p']", ["u"]],
  ["count(namespace::*)", 2],
  ["comment() | processing-instruction('t')", ["c", "d"]],
  ["div div div * 3 mod 2 - -1", 2],
  ["i/@n = div div 2", true],
  ["i/@n != i/@n", true],
  ["i/@n > div", true],
  ["nothing = false()", true],
  ["lang('EN')", true],
  ["name(p:i)", "p:i"],
  ["string-length(i[2])", 2],
  ["substring('12🌲45', 1.5, 2.6)", "2🌲4"],
  ["substring('12345', -1 div 0, 1 div 0)", ""],
  ["translate('a🌲b', '🌲ba', 'xy')", "xy"],
  ["normalize-space(' a \n\u00a0 ')", "a \u00a0"],
  ["string(1000000 * 1000000 * 1000000 * 1234)", "1234000000000000000000"],
  ["concat(1 div 100000000, ' ', -0, ' ', 1 div 0, ' ', 0 div 0)", "0.00000001 0 Infinity NaN"],
  ["number('1e3')", Number.NaN],
  ["round(-0.5)", -0],
  ["string-join(i/@n, '+')", "1+2+10"],
  ["concat(upper-case('é'), lower-case('É'), ends-with('ab', 'b'))", "Éétrue"],
  ["matches('A\nb', '^a.B$', 'is')", true],
  ["matches('é٣', '^\\w\\d$')", true],
  ["matches('a.c', 'a . c', 'x') and not(matches('abc', 'a.c', 'q'))", true],
  ["replace('2008-11-26', '(\\d+)\\-(\\d+)-([0-9]+)', '$3.$2.$10\\$')", "26.11.20080$"],
  ["replace('a-e(c', '[a-z-[aeiou]]|[(-]', '_')", "a_e__"],
  ["replace('x-^a', '-[^b]|[^x-[a]]', '_')", "x_a"],
])("%s", (expression, expected) => {
  expect(evaluate(expression)).toEqual(expected);
});

test("it gives the tree's own nodes, and takes variables as values", () => {
  expect(xpath("i[@n = $n]", { variables: { n: 2 } })(ROOT)[0]).toBe(ROOT.children[1]);
  expect(evaluate("i[. = $text]", { variables: { text: "' or '1" } })).toEqual([]);
});

test.each(
  [
    ["a[b = ]", "XPST0003", 'at character 7, has "]" where a path or a value should be'],
    ["a['b]", "XPST0003", "at character 3, opens a quote"],
    ["a/name()", "XPST0003", "at character 3, calls a function as a step"],
    ["sibling::a", "XPST0003", 'the axis "sibling"'],
    ["a | 1", "XPST0003", 'at character 5, has a number where "|" needs nodes'],
    ["a[size(b)]", "XPST0017", "at character 3, calls size()"],
    ["contains(a)", "XPST0017", "1 argument, but it takes 2"],
    ["count('a')", "XPST0017", "a string, but it takes nodes"],
    ["$constructor", "XPST0008", "uses $constructor"],
    ["a[matches(., '(')]", "XPST0003", "no regular expression"],
    ["replace('a', 'b*', '')", "FORX0003", "empty string"],
    ["replace('a', 'a', '$')", "FORX0004", "write"],
    ["(".repeat(300), "XPST0003", "200 deep"],
    [`1${" + 1".repeat(300)}`, "XPST0003", "200 deep"],
    ["a/".repeat(300), "XPST0003", "200 steps"],
    ["a".repeat(70_000), "XPST0003", "65536 characters"],
  ].map(([expression, code, message]) => ({ expression, code, message })),
)("$code: $message", ({ expression, code, message }) => {
  expect(errorOf(() => evaluate(expression))).toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});

test("long lists and deep trees need no recursion", () => {
  expect(evaluate(`i[${Array.from({ length: 3000 }, (_, i) => `@n = ${i + 2}`).join(" or ")}]/@n`)).toEqual([
    "2",
    "10",
  ]);
  expect(evaluate(`${"i[".repeat(190)}1${"]".repeat(190)}`)).toEqual([]);
  const deep = rootOf(`${"<a>".repeat(9000)}x${"</a>".repeat(9000)}`);
  expect(xpath("concat(count(//a//a/ancestor::a), .)")(deep)).toBe("8999x");
});
