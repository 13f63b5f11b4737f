import {
  asText,
  attribute,
  getAttribute,
  preservesSpace,
  ReceiverOption,
  startTag,
  withAttribute,
} from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { errorOf, rootOf, send } from "test-helpers";
import { expect, test } from "vitest";

test("a number, bigint or boolean that is given as text is its value", () => {
  expect([5, -0.5, 7n, false].map((value) => asText(value))).toEqual(["5", "-0.5", "7", "false"]);
  expect(getAttribute(withAttribute(startTag("a"), "k", 5), "k")).toBe("5");
});

test.each([undefined, null, {}, []])("%j is no text", (value) => {
  expect(errorOf(() => withAttribute(startTag("a"), "k", value))).toMatchObject({
    code: "XML_BAD_CALL",
    message: expect.stringContaining("an attribute value must be a string"),
  });
});

test("xml:space holds from the element itself, its parent, or an ancestor outside the stream", () => {
  const tag = (value, properties) =>
    startTag("a", { attributes: value ? [attribute("xml:space", value)] : [], properties });
  expect([
    preservesSpace(tag(), false),
    preservesSpace(tag(), true),
    preservesSpace(tag("preserve"), false),
    preservesSpace(tag("default"), true),
    preservesSpace(tag("", ReceiverOption.PRESERVE_SPACE), false),
    preservesSpace(tag("default", ReceiverOption.PRESERVE_SPACE), false),
  ]).toEqual([false, true, true, false, true, false]);
});

test("an element can be appended with only the namespaces that its names use", () => {
  const element = rootOf('<p:a xmlns:p="u" xmlns:q="v" xmlns:r="w"><b q:k=""/></p:a>');
  const out = send([["append", element, undefined, ReceiverOption.NO_NAMESPACES]], new StringSerializer());
  expect(out.toString()).toBe('<p:a xmlns:p="u"><b xmlns:q="v" q:k=""/></p:a>\n');
});
