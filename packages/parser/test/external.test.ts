import { events, parse, XmlParser } from "@x/parser";
import { htmlEntities } from "@x/parser/html-entities";
import { ProxyReceiver, Sink, withAttribute, XmlError } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { errorOf } from "test-helpers";
import { describe, expect, test } from "vitest";

/** Gives the same object for a name each time, and lists what it is asked for. */
function resolverOf(files) {
  const found = new Map(
    Object.entries(files).map(([systemId, content]) => [systemId, { systemId, content }]),
  );
  const resolve = (request) => {
    resolve.asked.push(request);
    return found.get(request.systemId);
  };
  resolve.asked = [];
  return resolve;
}

const placeOf = ({ systemId, line, column }) => `${systemId}:${line}:${column}`;

/** The root as it is written out, or the error's code and place; then the warnings. */
async function outcome(chunks, options) {
  const [out, warnings] = [new StringSerializer({ declaration: false }), []];
  const onWarning = ({ code, location }) => warnings.push(`${code} ${placeOf(location)}`);
  const result = await parse(chunks, out, { systemId: "doc", onWarning, ...options }).then(
    () =>
      out
        .toString()
        .replace(/^<!DOCTYPE[^\n]*\n/, "")
        .trimEnd(),
    (error) => `${error.code} ${placeOf(error.location)}`,
  );
  return [result, ...warnings].join(" | ");
}

/** It must be the same a character at a time, with a resolver that is waited for, and with the DTD known. */
async function read(document, files, options) {
  const resolve = resolverOf(files);
  const whole = await outcome(document, { resolveEntity: resolve, ...options });
  const fresh = resolverOf(files);
  expect(await outcome([...document], { resolveEntity: async (it) => fresh(it), ...options })).toBe(whole);
  expect(await outcome(document, { resolveEntity: async (it) => resolve(it), ...options })).toBe(whole);
  return whole;
}

const WITH_DTD = '<!DOCTYPE a SYSTEM "dtd"><a>&e;</a>';
const WITH_CHAPTER = '<!DOCTYPE a [<!ENTITY c SYSTEM "c"><!ENTITY i "<i>">]><a>&c;</a>';
const STANDALONE = '<?xml version="1.0" standalone="yes"?>';
const latin1 = (text) => Buffer.from(text, "latin1");
const refuse = () => {
  throw new Error("not allowed");
};

test.each([
  ['<!ENTITY e "x"><!ATTLIST a k NMTOKEN " v ">', {}, '<a k="v">x</a>'],
  ['<!ENTITY % n "e"><!ENTITY%n;"x">', {}, "<a>x</a>"],
  ['<!ENTITY % p SYSTEM "p"><!ENTITY e %p;>', { p: '<?xml encoding="UTF-8"?>"x"' }, "<a>x</a>"],
  ['<!ENTITY % p SYSTEM "p"><!ENTITY e "1%p;3">', { p: '"&#50;"' }, '<a>1"2"3</a>'],
  ['<!ENTITY % p "x"><!ENTITY e "%p;"><!ATTLIST a k CDATA "%p;">', {}, '<a k="%p;">x</a>'],
  ["<!ENTITY % end \"'x'>\"><!ENTITY e %end;", {}, "<a>x</a>"],
  ['<![IGNORE[ <![ %no; "]]> <!ENTITY e "n"> ]]><![ INCLUDE [<!ENTITY e "y">]]>', {}, "<a>y</a>"],
  ['<!ENTITY % on "INCLUDE["><![%on; <!ENTITY e "y">]]>', {}, "<a>y</a>"],
  [latin1('<?xml encoding="latin1"?><!ENTITY e "\xe9\r\n">'), {}, "<a>é\n</a>"],
  [Buffer.from('\ufeff<!ENTITY e "é">', "utf16le"), {}, "<a>é</a>"],
  ['<!ENTITY % PDF "<!ENTITY e \'x\'>"><!ENTITY % p SYSTEM "p">%p;', { p: latin1("%PDF;") }, "<a>x</a>"],
  ['<!ENTITY e SYSTEM "empty">', { empty: latin1("") }, "<a/>"],
  ["", {}, "<a>&e;</a> | XML_UNEXPANDED_ENTITY doc:1:29"],
  [
    '<!ENTITY % p SYSTEM "no">\n<!ATTLIST a %p;><![%q;[ ? ]]><!ENTITY e "x">',
    {},
    "<a>&e;</a> | XML_UNEXPANDED_ENTITY dtd:2:13 | XML_UNEXPANDED_ENTITY doc:1:29",
  ],
  ["<!-- é -->\n<!ELEMENT é (b,|c)>", {}, "XML_BAD_DTD dtd:2:16"],
  ['<!ENTITY % p SYSTEM "p"><!ELEMENT a (%p;)>', { p: "b,\n |c" }, "XML_BAD_DTD p:2:2"],
  ['<!ENTITY % p "b"><!ELEMENT a (%p;) ?>', {}, "XML_BAD_DTD dtd:1:36"],
  ['<!ENTITY % p SYSTEM "p"><!ENTITY e "%p;">', { p: "R & D" }, "XML_BAD_REFERENCE p:1:3"],
  ['<!ENTITY e "5% off">', {}, "XML_BAD_REFERENCE dtd:1:14"],
  ['<!ENTITY % p "<!ELEMENT a">%p; ANY>', {}, "XML_UNBALANCED_ENTITY dtd:1:31"],
  ['<!ENTITY % p "<![INCLUDE[">%p;]]>', {}, "XML_UNBALANCED_ENTITY dtd:1:31"],
  ['<!ENTITY % p "]]>"><![INCLUDE[%p;', {}, "XML_BAD_DTD dtd:1:34"],
  ["<![IGNORE[<![]]>", {}, "XML_UNBALANCED_ENTITY dtd:1:17"],
  ["<![include[]]>", {}, "XML_BAD_DTD dtd:1:4"],
  ['<!ENTITY % p SYSTEM "p">%p;', { p: "%p;" }, "XML_RECURSIVE_ENTITY p:1:4"],
  ["\n<!-- \x01 -->", {}, "XML_BAD_CHARACTER dtd:2:6"],
  ['<?xml version="1.0"?>', {}, "XML_BAD_DECLARATION dtd:1:1"],
  ['<?xml version="1.1" encoding="UTF-8"?>', {}, "XML_BAD_DECLARATION dtd:1:1"],
  [latin1('<?xml encoding="UTF-16"?>'), {}, "XML_ENCODING_MISMATCH dtd:1:1"],
  [latin1('<?xml encoding="ascii"?>\n\xe9'), {}, "XML_BAD_BYTES dtd:2:1"],
])("the external subset %j", async (dtd, others, expected) => {
  expect(await read(WITH_DTD, { dtd, ...others })).toBe(expected);
  if (expected.startsWith("XML_"))
    expect(await read(WITH_DTD, { dtd, ...others }, { repair: true })).toBe(expected);
});

test.each([
  [latin1('<?xml encoding="latin1"?>\xe9<b/>\r'), "<a>é<b/>\n</a>"],
  ["\n<b></c>", "XML_MISMATCHED_TAG c:2:4"],
  ["<b>\n", "XML_UNBALANCED_ENTITY c:2:1"],
  ["x</a>", "XML_UNBALANCED_ENTITY c:1:2"],
  ["x<!-- ", "XML_UNBALANCED_ENTITY c:1:2"],
  ["\n &i;", "XML_UNBALANCED_ENTITY c:2:2"],
  ["\n&c;", "XML_RECURSIVE_ENTITY c:2:1"],
  ["<b k='&c;'/>", "XML_BAD_REFERENCE c:1:7"],
  [latin1("x\xc3"), "XML_BAD_BYTES c:1:2"],
])("the general entity %j", async (c, expected) => {
  expect(await read(WITH_CHAPTER, { c })).toBe(expected);
});

test("the internal subset comes first, and keeps its stricter grammar", async () => {
  const dtd = '<!ENTITY % on "IGNORE"><![%on;[<!ENTITY e "on">]]><!ENTITY e "off">';
  const under = (subset) => read(`<!DOCTYPE a SYSTEM "dtd" [${subset}]><a>&e;</a>`, { dtd });
  expect(await under('<!ENTITY % on "INCLUDE">')).toBe("<a>on</a>");
  expect(await under('<!ENTITY % p "x"><!ENTITY e "%p;">')).toBe("XML_BAD_DTD doc:1:56");
  expect(await under("<![INCLUDE[]]>")).toBe("XML_BAD_DTD doc:1:27");
});

test("a standalone document cannot use an entity from outside, though the DTD can", async () => {
  const dtd = '<!ENTITY e "x"><!ATTLIST a k CDATA "&e;">';
  expect(await read(STANDALONE + WITH_DTD, { dtd })).toBe("XML_UNDECLARED_ENTITY doc:1:67");
  expect(await read(`${STANDALONE}<!DOCTYPE a SYSTEM "dtd"><a/>`, { dtd })).toContain('<a k="x"/>');
});

test("events are located in their own files, and the DOCTYPE has what is declared outside", async () => {
  const resolveEntity = resolverOf({
    dtd: '<!NOTATION n SYSTEM "v"><!ENTITY u SYSTEM "u" NDATA n><!ENTITY e SYSTEM "e"><!ENTITY i "<i/>">',
    e: "\n<b>&i;</b>",
  });
  for (let round = 0; round < 2; round++) {
    const seen = await listOf(
      events('<!DOCTYPE a SYSTEM "dtd" [ ]><a>x&e;y</a>', { systemId: "doc", resolveEntity }),
    );
    expect(seen[1].docType).toMatchObject({ internalSubset: " ", notations: [{ name: "n", systemId: "v" }] });
    expect(seen[2]).toMatchObject({ type: "setUnparsedEntity", name: "u" });
    const placed = seen.filter(({ type }) => type === "characters" || type === "startElement");
    expect(placed.map((it) => placeOf((it.tag ?? it).location)).join(" ")).toBe(
      "doc:1:30 doc:1:33 e:1:1 e:2:1 e:2:4 doc:1:37",
    );
  }
});

async function listOf(iterable) {
  const list = [];
  for await (const item of iterable) list.push(item);
  return list;
}

test("an error shows the line of its own file, and names a start tag's place in the document", async () => {
  const failure = (document, c) =>
    parse(document, new Sink(), { resolveEntity: resolverOf({ c }) }).catch((error) => error);
  expect((await failure(WITH_CHAPTER, "one\ntwo <p:b/>")).excerpt).toEqual({
    before: "two ",
    after: "<p:b/>",
  });
  expect((await failure(WITH_CHAPTER, "\n\n</a>")).message).toContain("<a> from line 1, column 55");
  expect((await failure(WITH_CHAPTER, latin1("\xe9 "))).message).not.toContain("`encoding`");
});

describe("the resolver", () => {
  test("is asked once for what is referred to, with the base of the declaration", async () => {
    const resolveEntity = resolverOf({
      dtd: "<!ENTITY % d \"<!ENTITY e PUBLIC 'E' 'e'>\"><!ENTITY % p SYSTEM 'p'>%p;%p;<!ENTITY no SYSTEM 'no'>",
      p: "%d;",
    });
    await outcome('<!DOCTYPE a PUBLIC "A" "dtd"><a>&e;&e;</a>'.repeat(2), {
      resolveEntity,
      multipleDocuments: true,
    });
    expect(resolveEntity.asked).toEqual([
      { kind: "subset", systemId: "dtd", publicId: "A", base: "doc" },
      { kind: "parameter", systemId: "p", publicId: undefined, base: "dtd" },
      { kind: "general", systemId: "e", publicId: "E", base: "p" },
    ]);
  });

  test.each([
    [WITH_DTD, "doc:1:1"],
    [WITH_CHAPTER, "doc:1:58"],
    ['<!DOCTYPE a [<!ENTITY % p SYSTEM "p"> %p;]><a/>', "doc:1:39"],
  ])("fails %s at the reference, under repair too", async (document, place) => {
    for (const resolveEntity of [refuse, async () => refuse()]) {
      for (const repair of [false, true]) {
        const error = await parse(document, new Sink(), { systemId: "doc", resolveEntity, repair }).catch(
          (it) => it,
        );
        expect([error.code, String(error)]).toEqual(["XML_EXTERNAL_ENTITY", `${place}: not allowed`]);
      }
    }
    const own = () => Promise.reject(new XmlError("MINE", "no"));
    expect(await outcome(document, { resolveEntity: own })).toBe(`MINE ${place}`);
    expect(await outcome(document, { resolveEntity: () => "text" })).toBe(`XML_BAD_CALL ${place}`);
    const parser = new XmlParser(new Sink(), { resolveEntity: async () => refuse() });
    expect(errorOf(() => parser.write(document))).toMatchObject({
      code: "XML_BAD_CALL",
      message: expect.stringContaining("`writeAsync`"),
    });
  });

  test("is not waited for once the signal fires", async () => {
    const controller = new AbortController();
    const resolveEntity = () => new Promise(() => setTimeout(() => controller.abort("enough")));
    await expect(parse(WITH_DTD, new Sink(), { resolveEntity, signal: controller.signal })).rejects.toBe(
      "enough",
    );
  });

  test("is named as the cure where there is none", async () => {
    const warnings = [];
    await parse(WITH_DTD, new Sink(), { onWarning: (it) => warnings.push(it.message) });
    expect(warnings).toEqual([expect.stringContaining("`resolveEntity`")]);
  });
});

describe("cost", () => {
  const limits = { expansionThreshold: 1000, maxExpansionRatio: 3 };
  const c = "x".repeat(5000);
  const book = (content) => `<!DOCTYPE a [<!ENTITY c SYSTEM "c"><!ENTITY d SYSTEM "./c">]><a>${content}</a>`;

  test("a first reading is input, and any other is expansion, by whichever name", async () => {
    const resolveEntity = () => ({ systemId: "c", content: c });
    expect(await outcome(book("&c;".repeat(4)), { resolveEntity, ...limits })).toBe(`<a>${c.repeat(4)}</a>`);
    expect(await outcome(book("&c;&d;&c;&d;&c;"), { resolveEntity, ...limits })).toMatch(
      /^XML_EXPANSION_LIMIT/,
    );
  });

  test("parameter entities are limited inside values and declarations", async () => {
    const levels = (percent) =>
      Array.from({ length: 9 }, (_, i) => `<!ENTITY % p${i + 1} "${`${percent}p${i};`.repeat(10)}">`).join(
        "",
      );
    for (const dtd of [levels("%"), `${levels("&#37;")}<!ELEMENT a %p9; ANY>`])
      expect(await read(WITH_DTD, { dtd: `<!ENTITY % p0 " ">${dtd}` }, limits)).toMatch(
        /^XML_EXPANSION_LIMIT dtd/,
      );
    expect(await read(WITH_DTD, { dtd: c }, { maxTokenSize: 100 })).toBe("XML_TOKEN_LIMIT doc:1:1");
  });

  test("large entities are let go, and asked for again if need be", async () => {
    const resolveEntity = resolverOf({ c: `<!--${"x".repeat(17 << 20)}-->`, "./c": "d" });
    await parse(book("&d;&c;&c;&d;&c;"), new Sink(), { resolveEntity });
    expect(resolveEntity.asked.map(({ systemId }) => systemId)).toEqual(["./c", "c", "c"]);
  });

  test("back-pressure holds inside a large entity", async () => {
    let [unwaited, most] = [0, 0];
    const out = Object.assign(new Sink(), {
      comment() {
        most = Math.max(most, ++unwaited);
      },
      drain() {
        unwaited = 0;
      },
    });
    await parse(book("&c;"), out, { resolveEntity: resolverOf({ c: `<!--${c}-->`.repeat(400) }) });
    expect(most).toBeLessThan(100);
  });

  /** Counts how often the default of a DTD is read. */
  function counted() {
    const entities = {
      reads: 0,
      get n() {
        return String(++this.reads);
      },
    };
    const files = {
      dtd: '<!ATTLIST a k CDATA "&n;"><!ENTITY % p SYSTEM "p">%p;',
      p: '<!ENTITY e "<b>x</b>">',
    };
    return { entities, resolveEntity: resolverOf(files) };
  }

  test("a DTD is parsed once for all waits and all documents, even at the same time", async () => {
    const { entities, resolveEntity } = counted();
    const options = { entities, resolveEntity: async (it) => resolveEntity(it) };
    expect(await outcome(WITH_DTD, options)).toBe('<a k="1"><b>x</b></a>');
    const both = await Promise.all([outcome([...WITH_DTD], options), outcome([...WITH_DTD], options)]);
    expect(both).toEqual(Array(2).fill('<a k="1"><b>x</b></a>'));
  });

  test("a DTD is parsed again where anything that it depends on differs", async () => {
    const options = counted();
    const withPart = (part) => ({
      ...options,
      resolveEntity: (it) => (it.systemId === "p" ? part() : options.resolveEntity(it)),
    });
    await outcome(WITH_DTD, options);
    expect(await outcome(WITH_DTD, withPart(refuse))).toBe("XML_EXTERNAL_ENTITY dtd:1:51");
    expect(await outcome(WITH_DTD, { ...options, maxTokenSize: 40 })).toMatch(/^XML_TOKEN_LIMIT/);
    expect(await outcome(WITH_DTD.replace(">", ' [<!ENTITY e "own">]>'), options)).toMatch(/>own</);
    const other = () => ({ systemId: "p", content: '<!ENTITY e "other">' });
    expect(await outcome(WITH_DTD, withPart(other))).toMatch(/>other</);
    expect(await outcome(WITH_DTD, { ...withPart(other), entities: { n: "n" } })).toBe('<a k="n">other</a>');
  });
});

describe("with other options", () => {
  const nbsp = '<!DOCTYPE a SYSTEM "dtd"><a>&nbsp;</a>';

  test("HTML's names are no guess under a DTD that was wholly read", async () => {
    expect(await read(nbsp, { dtd: "" }, { entities: htmlEntities })).toBe("<a>\xa0</a>");
    expect(await read(nbsp, {}, { entities: htmlEntities })).toBe(
      "<a>\xa0</a> | XML_GUESSED_ENTITY doc:1:29",
    );
    expect(await read(nbsp, { dtd: "" }, { repair: true })).toBe(
      "<a>\xa0</a> | XML_REPAIRED_ENTITY doc:1:29",
    );
    expect(await read(nbsp, {}, { repair: true })).toBe("<a>&nbsp;</a> | XML_UNEXPANDED_ENTITY doc:1:29");
  });

  test("each repair in a general entity is told at its place", async () => {
    expect(await read(WITH_CHAPTER, { c: latin1("& & \xc3") }, { repair: true })).toBe(
      "<a>&amp; &amp; \ufffd</a> | XML_REPAIRED_AMPERSAND c:1:1 | XML_REPAIRED_AMPERSAND c:1:3 | XML_REPAIRED_BYTES c:1:5",
    );
  });

  test("preserving keeps references, and leaves defaults unwritten in a changed tag too", async () => {
    class Marker extends ProxyReceiver {
      startElement(tag) {
        super.startElement(tag.name.localName === "a" ? withAttribute(tag, "n", "1") : tag);
      }
    }
    const document = "<!DOCTYPE a SYSTEM 'dtd'>\r\n<a>x&e;&e;\r\n&t;&z;<b />&t;y&z;</a>";
    const resolveEntity = resolverOf({
      dtd: '<!ATTLIST a k CDATA "v"><!ENTITY e SYSTEM "e"><!ENTITY t SYSTEM "t"><!ENTITY z SYSTEM "z">',
      e: "\n<c>&t;</c>\n",
      t: "text",
      z: "",
    });
    const out = new StringSerializer({ preserve: true });
    await parse(document, new Marker(out), { resolveEntity, preserve: true });
    expect(out.toString()).toBe(document.replace("<a>", '<a n="1">'));
  });
});
