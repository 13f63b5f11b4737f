import { ProxyReceiver, Sink, stringValue } from "@x/receiver-core";
import { within } from "@x/select";
import { CommentStripper } from "@x/strip";
import { checkFilter } from "@x/testkit";
import { mapNodes } from "@x/tree";
import { errorOf, through } from "test-helpers";
import { expect, test } from "vitest";

/** A filter that sends nothing, and looks around when it is opened. */
const looking = (look) => () =>
  new (class extends Sink {
    open() {
      look(this.getPipelineConfiguration().surroundings);
    }
  })();

test.each([
  ["<r>\n  <a/>\n  <b/>\n</r>", "<r>\n  <b/>\n</r>"],
  ["<r>\n  <a/> <a/> \n\n  <b/>\n</r>", "<r>\n\n  <b/>\n</r>"],
  ["<r>\n  <b/> <a/>\n</r>", "<r>\n  <b/> \n</r>"],
  ["<r>\n  <a/> word\n</r>", "<r>\n   word\n</r>"],
  ['<r xml:space="preserve">\n <a/>\n</r>', '<r xml:space="preserve">\n \n</r>'],
])("a match takes only a line that it has to itself: %j", (input, output) => {
  expect(
    through(
      input,
      within(
        "a",
        looking((it) => it.takeLine()),
      ),
    ),
  ).toBe(output);
});

test("a filter learns the indentation and the bindings around its match", () => {
  const seen = [];
  const look = (it) => seen.push([it.indentation, it.parentIndentation, it.namespaces.get("p")]);
  through('<r>\n\t<s xmlns:p="u">\n\t\t<a xmlns:p="own"/><b/><a/></s></r>', within("a", looking(look)));
  expect(seen).toEqual([
    ["\t\t", "\t", "u"],
    [undefined, "\t", "u"],
  ]);
});

test("a stage gets the fields of its match", () => {
  const stage = (next, { twice }) =>
    Object.assign(new ProxyReceiver(next), { append: () => next.characters(`${twice}`) });
  const doubling = within("a/@k", stage, { fields: { twice: "../n * 2" } });
  expect(through('<r><a k=""><n>4</n></a></r>', doubling)).toBe('<r><a k="8"><n>4</n></a></r>');
});

test("a missing attribute is a match on request", () => {
  const stage = (next) =>
    Object.assign(new ProxyReceiver(next), { append: ({ value }) => next.characters(`${value}!`) });
  const input = '<r><a/><a k="1"/><b/></r>';
  expect(through(input, within("a/@k", stage, { createsAttributes: true }))).toBe(
    '<r><a k="!"/><a k="1!"/><b/></r>',
  );
  expect(through(input, within("a/@k", stage))).toBe('<r><a/><a k="1!"/><b/></r>');
});

test("with nested, each match has a filter, and the outer one sees the inner one's result", async () => {
  const wrapping = mapNodes((node) =>
    node.kind === "element" ? `(${stringValue(node)})` : `${node.value}!`,
  );
  const input = '<r k="1"><a>x<b><a>y</a></b></a></r>';
  expect(through(input, within("a | @k", wrapping, { nested: true }))).toBe('<r k="1!">(x(y))</r>');
  expect(through(input, within("a", wrapping))).toBe('<r k="1">(xy)</r>');
  const late = within(
    "a",
    mapNodes(async (node) => node),
    { nested: true },
  );
  expect(errorOf(() => through(input, late)).code).toBe("XML_BAD_CALL");
  await checkFilter(within("a | b | @id | text()", (next) => new CommentStripper(next), { nested: true }));
});
