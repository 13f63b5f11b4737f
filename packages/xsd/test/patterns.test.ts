import fc from "fast-check";
import { expect, test } from "vitest";
import { Pattern } from "../src/regex/pattern.ts";

function pattern(source) {
  const made = new Pattern();
  made.add(source);
  return made;
}

test.each([
  ["^a$", ["^a$"], ["a"]],
  ["a|", ["a", ""], ["aa"]],
  [".", ["𝄞", "\u2028"], ["\n", "\r", "ab"]],
  ["\\d\\w\\s", ["٣é\t", "1+ "], ["1_ ", "1a\u00a0"]],
  ["\\i\\c*", [":a-1", "é·"], ["1a", "-"]],
  ["[a-z-[aeiou-[u]]]", ["b", "u"], ["a", "B"]],
  ["[^a-c-[x]]", ["d"], ["a", "x"]],
  ["[-a][a-][\\--0]", ["--.", "aa0"], ["b-.", "--1"]],
  ["\\p{Lu}\\P{L}\\p{IsGreek}\\p{IsGothic}", ["A1α𐌰"], ["a1α𐌰", "A1a𐌰"]],
  ["a{0}b{2,}", ["bb", "bbb"], ["abb", "b"]],
])("%s", (source, matching, others) => {
  expect([...matching, ...others].filter((text) => pattern(source).matches(text))).toEqual(matching);
});

test.each([
  "a**",
  "a*?",
  "(?:a)",
  "(a",
  "a)",
  "[]",
  "[a",
  "[b-a]",
  "[a-\\d]",
  "a{2,1}",
  "a{,2}",
  "\\b",
  "\\1",
  "\\p{Xx}",
  "\\p{IsNone}",
  "[a-[b]c]",
  "(".repeat(5000),
])("refuses %.20s", (source) => expect(() => pattern(source)).toThrow(/^at character \d+, /));

test("agrees with RegExp on nested counts", () => {
  const quantifier = fc.constantFrom("", "", "?", "*", "+", "{2}", "{0,2}", "{2,3}", "{3,}", "{0}");
  const { expression } = fc.letrec((tie) => ({
    expression: fc.array(tie("piece"), { maxLength: 2, minLength: 1 }).map((pieces) => pieces.join("")),
    group: fc
      .array(tie("expression"), { minLength: 1, maxLength: 2 })
      .map((branches) => `(${branches.join("|")})`),
    piece: fc
      .tuple(fc.oneof({ maxDepth: 2 }, fc.constantFrom("a", "b", "[ab]"), tie("group")), quantifier)
      .map((parts) => parts.join("")),
  }));
  const texts = fc.array(fc.stringMatching(/^[ab]{0,8}$/), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(expression, texts, (source, all) => {
      const [ours, theirs] = [pattern(source), new RegExp(`^(?:${source})$`)];
      expect(all.filter((text) => ours.matches(text))).toEqual(all.filter((text) => theirs.test(text)));
    }),
    { numRuns: 1500 },
  );
});

test.each(["([A-Za-z]+ ?)*", "(a|aa)+", "(a{1,1000}){1,1000}", "((a{1,30}){2,30}){1,30}", "(a*){100000}"])(
  "%s follows only a few places at once",
  (source) => {
    const compiled = pattern(source);
    let [state, most] = [compiled.start, 0];
    for (let i = 0; i < 3000; i++) {
      state = compiled.run(state, "a");
      most = Math.max(most, state.places.length);
    }
    expect([state.isFinal, compiled.run(state, "!")]).toEqual([true, null]);
    expect(most).toBeLessThan(8);
  },
);

test("counts exactly, past the states that it keeps", () => {
  const compiled = pattern("a{9999,10000}");
  expect([9998, 9999, 10_000, 10_001].map((count) => compiled.matches("a".repeat(count)))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(compiled.run(compiled.start, "a".repeat(9000)).isKept).toBe(false);
});
