import { randomUUID } from "node:crypto";
import { parse } from "@x/parser";
import {
  attribute,
  getAttribute,
  nodeName,
  ProxyReceiver,
  refuseUnexpanded,
  startTag,
  unexpandedEntityError,
  withAttribute,
  withName,
  XmlError,
} from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { ContractChecker, checkFilter, documents, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, send } from "test-helpers";
import { describe, expect, test } from "vitest";

const filter = (methods) => (next) => Object.assign(new ProxyReceiver(next), methods(next));
const onTags = (change) =>
  filter((next) => ({ change, startElement: (tag) => next.startElement(change(tag)) }));
const sample = (xml) => (out) => parse(xml, out);

/** The warnings of a check that passes. */
async function check(stage, options) {
  const warnings = [];
  const onWarning = ({ code, message }) => warnings.push(`${code}: ${message}`);
  await checkFilter(stage, { runs: 30, onWarning, ...options });
  return warnings;
}

class Replace extends ProxyReceiver {
  constructor(next, pattern) {
    super(next);
    this.pattern = pattern;
  }
  characters(text, ...rest) {
    this.next.characters(text.replaceAll(this.pattern, "*"), ...rest);
  }
}

class DropStarts extends ProxyReceiver {
  startElement(tag) {
    if (tag.name.localName !== "invoice") this.next.startElement(tag);
  }
}

/** Holds text back until the next tag, and forgets to start afresh. */
class Gather extends ProxyReceiver {
  text = "";
  characters(text) {
    this.text += text;
  }
  startElement(tag) {
    this.flush();
    this.next.startElement(tag);
  }
  endElement() {
    this.flush();
    this.next.endElement();
  }
  flush() {
    const { text } = this;
    this.text = "";
    this.next.characters(text.replaceAll("password", "*"));
  }
}

/** Drops the text inside `<b>`, and forgets to start afresh. */
class Mute extends ProxyReceiver {
  depth = 0;
  startElement(tag) {
    if (this.depth > 0 || tag.name.localName === "b") this.depth++;
    this.next.startElement(tag);
  }
  endElement() {
    if (this.depth > 0) this.depth--;
    this.next.endElement();
  }
  characters(...event) {
    if (this.depth === 0) this.next.characters(...event);
  }
}

const afresh = (Base, state) => (next) =>
  new (class extends Base {
    open() {
      Object.assign(this, state);
      super.open();
    }
  })(next);

// The terms of these two are neither in their code nor in their fields.
const replacing = (word) =>
  filter((next) => ({ characters: (text) => next.characters(text.replaceAll(word, "")) }));
const dropping = (localName, uri) =>
  filter((next) => ({
    startElement: (tag) =>
      (tag.name.localName === localName && tag.name.uri === uri) || next.startElement(tag),
  }));

const ignore = () => {};
const DISCARD = { startElement: ignore, endElement: ignore, characters: ignore };
const DISCARD_ALL = { ...DISCARD, comment: ignore, processingInstruction: ignore };

describe("with no help from its author", () => {
  test.each([
    ["replaces a word chunk by chunk", (next) => new Replace(next, "hunter2"), /where text is cut\n.*\*/],
    ["hides an everyday word from the kit", replacing("password"), /where text is cut/],
    ["hides an everyday name from the kit", dropping("order", ""), /no start to match/],
    ["masks a pattern chunk by chunk", (next) => new Replace(next, /\b\d{4}-\d{4}\b/g), /where text is cut/],
    ["drops start tags of one name", (next) => new DropStarts(next), /endElement has no start to match/],
    [
      "drops start tags in one namespace",
      filter((next) => ({ startElement: (tag) => tag.name.uri === "urn:shop" || next.startElement(tag) })),
      /no start to match/,
    ],
    [
      "writes U+0000 in text",
      filter((next) => ({ comment: () => next.characters("\0") })),
      /text holds U\+0000/,
    ],
    [
      "writes U+0000 in a value",
      onTags((tag) => withAttribute(tag, "k", "\0")),
      /attribute k .* holds U\+0000/,
    ],
    [
      "writes an undefined value",
      onTags((tag) => ({ ...tag, attributes: [{ ...attribute("k", ""), value: undefined }] })),
      /attribute k .* is undefined/,
    ],
    [
      "copies an attribute that may be missing",
      onTags((tag) =>
        tag.name.localName === "line" ? withAttribute(tag, "k", getAttribute(tag, "sku")) : tag,
      ),
      /must be a string, but it is undefined/,
    ],
    ["discards everything", filter(() => DISCARD_ALL), /discards everything/],
    ["repeats a start for a DOCTYPE", filter((next) => ({ docType: () => next.startDocument() })), /was due/],
    [
      "mangles an unparsed entity",
      filter((next) => ({ setUnparsedEntity: () => next.setUnparsedEntity() })),
      /entity's name/,
    ],
    [
      "ends an element at a reference",
      filter((next) => ({ entityReference: () => next.endElement() })),
      /no start/,
    ],
    ["leaks the last text", (next) => new Gather(next), /used again after .* content of the earlier stream/],
    [
      "stays failed",
      filter((next) => ({
        abort(reason) {
          this.failure = reason;
          next.abort(reason);
        },
        endDocument() {
          if (this.failure) throw this.failure;
          next.endDocument();
        },
      })),
      /threw the earlier stream's failure/,
    ],
    [
      "opens its destination only once",
      filter((next) => ({
        open() {
          if (!this.wasOpened) next.open();
          this.wasOpened = true;
        },
      })),
      /used again after .* came before open/,
    ],
    [
      "replaces its own method",
      filter((next) => ({
        startElement(tag) {
          this.characters = ignore;
          next.startElement(tag);
        },
      })),
      /changes behind another filter/,
    ],
    [
      "adds a UUID, and also works chunk by chunk",
      (next) =>
        filter((out) => ({ endElement: () => [out.characters(randomUUID()), out.endElement()] }))(
          new Replace(next, "secret"),
        ),
      /where text is cut/,
    ],
  ])("a filter that %s is rejected", async (_, stage, reason) => {
    await expect(check(stage)).rejects.toThrow(reason);
  });

  let count = 0;
  test.each([
    ["adds a UUID", onTags((tag) => withAttribute(tag, "uuid", randomUUID()))],
    ["adds the time", onTags((tag) => withAttribute(tag, "at", new Date().toISOString()))],
    ["counts across streams", onTags((tag) => withAttribute(tag, "n", String(count++)))],
    [
      "alternates",
      filter((next) => ({ endDocument: () => [next.comment(`${count++ % 2}`), next.endDocument()] })),
    ],
    [
      "drops comments by chance",
      filter((next) => ({ comment: (text) => Math.random() < 0.5 || next.comment(text) })),
    ],
    [
      "finishes in an async beforeClose",
      filter((next) => ({ beforeClose: async () => next.comment(await Promise.resolve("end")) })),
    ],
    ["gathers text", afresh(Gather, { text: "" })],
    ["keeps a depth", afresh(Mute, { depth: 0 })],
    [
      "refuses references and one name",
      filter((next) => ({
        startElement(tag) {
          refuseUnexpanded(tag);
          if (tag.name.localName === "script") throw new XmlError("NO_SCRIPTS", "no scripts");
          next.startElement(tag);
        },
        entityReference(name) {
          throw unexpandedEntityError(name);
        },
      })),
    ],
  ])("a filter that %s passes", async (_, stage) => {
    expect(await check(stage, { strict: true })).toEqual([]);
  });

  test.each([
    ["keeps its depth after a failure", (next) => new Mute(next), /another result than when new; reset/],
    [
      "crashes on a guess",
      onTags((tag) =>
        tag.name.localName === "price" ? withName(tag, getAttribute(tag, "unit").trim()) : tag,
      ),
      /it threw TypeError/,
    ],
    [
      "makes a name of a guess",
      onTags((tag) =>
        tag.name.localName === "field" ? withName(tag, getAttribute(tag, "field") ?? "f") : tag,
      ),
      /not a legal name/,
    ],
    [
      "wraps the DOCTYPE in an element",
      filter((next) => ({
        startDocument: () => [next.startDocument(), next.startElement(startTag("w"))],
        endDocument: () => [next.endElement(), next.endDocument()],
      })),
      /DOCTYPE inside an element/,
    ],
  ])("a filter that %s is suspect", async (_, stage, reason) => {
    expect(await check(stage)).toEqual([expect.stringMatching(reason)]);
    await expect(check(stage, { strict: true })).rejects.toThrow(reason);
  });

  test.each([
    ["changes nothing", (next) => new ProxyReceiver(next), /changed nothing/],
    ["keeps only comments and instructions", filter(() => DISCARD), /discarded every element/],
    [
      "selects what is never sent",
      (next) => new SelectFilter(next, "/x/y/z[@k='v']"),
      /discarded every element/,
    ],
  ])("a filter that %s was not tested", async (_, stage, reason) => {
    expect(await check(stage)).toEqual([
      expect.stringMatching(new RegExp(`^XML_UNTESTED.*${reason.source}`)),
    ]);
  });
});

describe("with its author's input", () => {
  const [hidden, uri] = ["zq7", "urn:hidden"];

  test.each([
    [replacing(hidden), { words: [hidden] }, /where text is cut/],
    [replacing(hidden), { samples: [sample(`<a>${hidden}</a>`)] }, /where text is cut/],
    [replacing(hidden), { samples: [[["characters", hidden]]] }, /where text is cut/],
    [dropping(hidden, uri), { names: [nodeName(hidden, uri)] }, /no start to match/],
    [dropping(hidden, uri), { samples: [sample(`<${hidden} xmlns="${uri}"/>`)] }, /no start to match/],
    [(next) => new Mute(next), { names: ["b"] }, /another result/],
    [
      (next) => new SelectFilter(next, "/x/y/z[@k='v']"),
      { samples: [sample("<x/>")] },
      /discards everything/,
    ],
  ])("fault %# is found", async (stage, options, reason) => {
    await check(stage, { runs: 5 });
    await expect(check(stage, options)).rejects.toThrow(reason);
  });

  test("a filter must accept its samples, and may refuse the rest", async () => {
    const stage = onTags((tag) => {
      if (tag.name.localName === "order") return withAttribute(tag, "seen", "yes");
      throw new XmlError("NO_ORDER", "this is no order");
    });
    expect(await check(stage, { samples: [sample("<order>1</order>")] })).toEqual([]);
    await expect(check(stage, { samples: [sample("<a/>")] })).rejects.toThrow("it threw this is no order");
    await expect(check(stage)).rejects.toThrow("it threw this is no order");
  });

  test("narrowed inputs stay narrow, and their illegal characters are not the filter's", async () => {
    const inputs = fc.constant([["characters", "\0"]]);
    expect(await check((next) => new DropStarts(next), { inputs })).toEqual([
      expect.stringMatching(/changed nothing/),
    ]);
    await expect(check((next) => new DropStarts(next), { inputs: sequences() })).rejects.toThrow("no start");
  });

  test.each([
    [{ samples: ["<a/>"] }, "(out) => parse(xml, out)"],
    [{ names: ["p:a"] }, "nodeName(name, uri)"],
    [{ words: ["\0"] }, "words[0]"],
  ])("%j is a bad option", async (options, cure) => {
    await expect(check((next) => next, options)).rejects.toMatchObject({
      code: "XML_BAD_OPTION",
      message: expect.stringContaining(cure),
    });
  });
});

test("the exported generators have no DOCTYPEs or references", () => {
  const methods = fc
    .sample(fc.oneof(documents(), sequences()), 200)
    .flatMap((events) => events.map(([it]) => it));
  expect(methods.filter((method) => /docType|Entity|Reference/.test(method))).toEqual([]);
});

test.each([
  [["comment", "\uFFFF"], "a comment holds U+FFFF"],
  [["comment", undefined], "a comment is undefined"],
  [["processingInstruction", "p", "\ud83c"], "data holds U+D83C"],
  [["startElement", { ...startTag("a"), name: { prefix: "", uri: "" } }], "a local name is undefined"],
  [["append", [1, undefined]], "undefined is not an item"],
  [["append", { kind: "document", children: [{ kind: "text", value: "\x01" }] }], "holds U+0001"],
])("the checker refuses %j", (event, message) => {
  expect(errorOf(() => send([event], new ContractChecker())).message).toContain(message);
});
