import { nodeName, ProxyReceiver, startTag } from "@x/receiver-core";
import { ContractChecker, checkFilter, play, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, send } from "test-helpers";
import { expect, test } from "vitest";

const broken = (methods) => (next) => Object.assign(new ProxyReceiver(next), methods(next));

test.each([
  ["drops end tags", () => ({ endElement() {} }), /no start to match/],
  [
    "loses namespaces",
    (next) => ({ startElement: (tag) => next.startElement({ ...tag, name: nodeName("z:a", "z") }) }),
    /do not bind/,
  ],
  [
    "works on each piece of text",
    (next) => ({ characters: (text) => next.characters(text.replaceAll("secret", "*")) }),
    /where text is cut/,
  ],
  [
    "breaks surrogate pairs",
    (next) => ({ characters: (text) => next.characters(text.toWellFormed()) }),
    /where text is cut/,
  ],
  ["swallows close", () => ({ close() {} }), /neither close nor abort/],
  ["closes twice", (next) => ({ close: () => [next.close(), next.close()] }), /close came after close/],
  ["swallows abort", () => ({ abort() {} }), /abort was not passed on/],
  ["swallows drain", () => ({ drain: () => undefined }), /drain was not passed on/],
  [
    "changes a tag",
    (next) => ({ startElement: (tag) => next.startElement(Object.assign(tag, { properties: 8 })) }),
    /in place/,
  ],
  [
    "sorts attributes in place",
    (next) => ({
      startElement: (tag) => next.startElement({ ...tag, attributes: tag.attributes.reverse() }),
    }),
    /in place/,
  ],
  [
    "hides failures",
    (next) => ({
      comment(text) {
        try {
          next.comment(text);
        } catch {}
      },
    }),
    /hid a failure/,
  ],
])("a filter that %s is caught", async (_, methods, message) => {
  await expect(checkFilter(broken(methods))).rejects.toThrow(message);
});

test("generated streams keep the contract", () => {
  fc.assert(fc.property(sequences(), (events) => send(events, new ContractChecker()).assertEnded()));
});

test.each([
  [[["comment", ""]], "before open"],
  [[["open"], ["abort"], ["close"]], "after abort"],
  [[["open"], ["startElement", startTag("a")], ["close"]], "endElement was due"],
  [[["open"], ["characters", "\ud83c"], ["comment", ""]], "surrogate"],
  [[["open"], ["startElement", startTag("1")]], "legal name"],
])("the checker refuses %j", (events, message) => {
  expect(errorOf(() => play(events, new ContractChecker())).message).toContain(message);
});
