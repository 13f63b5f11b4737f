import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { CheckSumFilter, StampFilter } from "@x/checksum";
import verifyPlugin from "@x/checksum/plugins/verify";
import { attribute, ReceiverOption, Sink, startTag } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { checkFilter, documents, play, Recorder, sequences } from "@x/testkit";
import fc from "fast-check";
import { errorOf, feed, rootOf, send, through } from "test-helpers";
import { expect, test } from "vitest";
import { createSha256 } from "../src/sha256-web.ts";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const stamped = (xml) => through(xml, (next) => new StampFilter(next));

function checked(xml, options) {
  const filter = new CheckSumFilter(new Sink(), options);
  filter.setCheckExistingChecksum(true);
  return feed(xml, filter, options);
}

const [, ...rows] = fixture("expected.tsv").toString().trim().split("\n");
test.each(rows.map((row) => row.split("\t")))("%s has the values of Saxon-HE 12.9", (name, sigma, sigma2) => {
  expect(checked(fixture(name)).getStamps()).toEqual({ sigma, sigma2 });
});

test("both filters keep the contract", async () => {
  // It is meant to change nothing, which the kit would warn of.
  await checkFilter((next) => new CheckSumFilter(next), { inputs: sequences(), onWarning() {} });
  await checkFilter((next) => new StampFilter(next), { inputs: sequences() });
});

test("neither cutting text nor asking midway changes the values", () => {
  fc.assert(
    fc.property(documents(), (events) => {
      const [whole, asked] = [send(events, new CheckSumFilter(new Sink())), new CheckSumFilter(new Sink())];
      for (const event of events) {
        for (const piece of event[0] === "characters"
          ? event[1].split("").map((unit) => ["characters", unit])
          : [event]) {
          play([piece], asked);
          asked.getStamps();
        }
      }
      expect(asked.getStamps()).toEqual(whole.getStamps());
    }),
  );
});

test("long text has the same values whole as a unit at a time", () => {
  const text = "aé中🌲 ".repeat(50);
  const stampsOf = (pieces) =>
    send(
      pieces.map((piece) => ["characters", piece]),
      new CheckSumFilter(new Sink()),
    ).getStamps();
  for (const cut of [0, 4, 148, 150])
    expect(stampsOf([text.slice(0, cut), text.slice(cut)])).toEqual(stampsOf(text.split("")));
});

test("huge blank text counts only if something follows it", () => {
  const blank = " \n".repeat(1_200_000);
  expect(checked(`<a>${blank}<b/></a>`).getStamps()).toEqual(checked("<a><b/></a>").getStamps());
  expect(checked(`<a>${blank}x</a>`).getDigest()).toBe(sha256(`0a01${blank}x`));
  expect(checked(`<${"n".repeat(50_000)}/>`).getDigest()).toBe(sha256(`0${"n".repeat(50_000)}0`));
});

test("attributes are sorted by joined key, then local name, unless document order is asked for", () => {
  const xml = '<r xmlns:p="b" ab="2" p:a="1"/>';
  expect(checked(xml).getDigest()).toBe(sha256("0r01a1b111ab112"));
  expect(checked(xml, { attributeOrder: "document" }).getDigest()).toBe(sha256("0r01ab1121a1b11"));
});

test("an appended item is one term", () => {
  expect(send([["append", [12, " "]]], new CheckSumFilter(new Sink())).getDigest()).toBe(sha256("0121 "));
});

test("verify tells the outcomes apart", () => {
  const good = stamped("<a>x</a>");
  const [, sigma] = /<\?Σ (\w+)/.exec(good);
  const status = (xml, options) => checked(xml).verify(options).status;
  expect(status(good)).toBe("ok");
  expect(status(`<a>x</a><?Σ 00${sigma.toUpperCase()} ?><!--c-->`)).toBe("ok");
  expect(status(`<a>x</a><?Σ ${sigma}?>`, { requireDigest: true })).toBe("digest-missing");
  expect(status(good.replace(">x", ">y"))).toBe("mismatch");
  expect(status(`${good}<?Σ 1?>`)).toBe("mismatch");
  expect(status(good.replace(/Σ2 ..../, "Σ2 0000"))).toBe("mismatch");
  expect(status("<a>x</a>")).toBe("missing");
  expect(status(`<?Σ ${sigma}?>${good}`)).toBe("content-after-stamp");
  expect(status(`<a><?Σ ${sigma}?>x</a>`)).toBe("content-after-stamp");
  const filter = checked(good);
  expect([
    filter.isChecksumFound(),
    filter.isDigestFound(),
    filter.isChecksumCorrect(),
    CheckSumFilter.SIGMA2,
  ]).toEqual([true, true, true, "Σ2"]);
  expect(feed(good, new CheckSumFilter(new Sink())).isChecksumFound()).toBe(false);
});

test("Σ is written folded for JS targets, and accepted either way", () => {
  const xml = '<a target="JS2"/>';
  const [unfolded, { sigma, sigma2 }] = [checked(xml).getChecksum().toString(16), checked(xml).getStamps()];
  expect(sigma).not.toBe(unfolded);
  for (const value of [sigma, unfolded])
    expect(checked(`${xml}<?Σ ${value}?><?Σ2 ${sigma2}?>`).isChecksumCorrect()).toBe(true);
  expect(checked(`${xml}<?Σ ${sigma}?>`).isChecksumCorrect()).toBe(false);
  expect(stamped(`${xml}<?Σ 0?>`)).toBe(`${xml}\n<?Σ ${unfolded}?>`);
});

test.each([
  ["12.4", false],
  ["9.9.1", false],
  ["SaxonJS 3.0", false],
  ["12.5", true],
  ["12.10", true],
  ["13", true],
])("saxonVersion %s requires Σ2: %s", (version, requires) => {
  const xml = `<a saxonVersion="${version}"/>`;
  expect(checked(`${xml}<?Σ ${checked(xml).getChecksum().toString(16)}?>`).isChecksumCorrect()).toBe(
    !requires,
  );
  expect(stamped(`${xml}<?Σ 0?>`).includes("Σ2")).toBe(requires);
});

test("what is stamped verifies when it is read back, appended items and misplaced stamps included", () => {
  expect(stamped("<?Σ2 1?><a>x<?Σ 2?>y</a>")).toBe(stamped("<a>xy</a>"));
  const out = new StringSerializer();
  const root = rootOf("<a><b/></a>");
  send(
    [
      ["startDocument"],
      ["startElement", root],
      ["append", 1],
      ["append", [2, root]],
      ["endElement"],
      ["endDocument"],
    ],
    new StampFilter(out),
  );
  expect(checked(out.toString()).isChecksumCorrect()).toBe(true);
});

test("each of several documents stands alone", () => {
  expect(checked(`<b/>${stamped("<a/>")}`, { multipleDocuments: true }).isChecksumCorrect()).toBe(true);
});

test.each(["<a>&e;</a>", "<a k='&e;'/>"])("it refuses the unknown content of %s", (root) => {
  expect(errorOf(() => checked(`<!DOCTYPE a SYSTEM "a">${root}`)).message).toContain("&e;");
});

test("the browser's SHA-256 copies its state", () => {
  const hash = createSha256();
  hash.update(Buffer.from("a"));
  hash.copy().digest();
  hash.update(Buffer.from("b"));
  expect(Buffer.from(hash.digest()).toString("hex")).toBe(sha256("ab"));
});

test.each(["<z>x<?Σ 1?><y>", "<z target='JS'/><?Σ 1?><"])("open forgets the failed stream %s", (broken) => {
  const out = new Recorder();
  const statuses = [];
  const verifier = verifyPlugin.create({}, { report: ({ data }) => statuses.push(data.status) })(out);
  const stamper = new StampFilter(verifier);
  errorOf(() => feed(broken, verifier));
  feed(stamped("<a/>"), verifier);
  send([["append", rootOf("<a/>")]], verifier);
  errorOf(() => feed(broken, stamper));
  out.events.length = 0;
  feed("<a/>", stamper);
  expect(statuses).toEqual(["ok", "missing", "ok"]);
  expect(out.describe()).toEqual(feed(stamped("<a/>"), new Recorder()).describe());
});

test("a number is summed as its value, and undefined is refused", () => {
  const stampsOf = (value, text) => {
    const tag = startTag("a", { attributes: [{ ...attribute("target", ""), value }] });
    const events = [["startElement", tag], ["characters", text], ["endElement"]];
    return send(events, new CheckSumFilter(new Sink())).getStamps();
  };
  expect(stampsOf(7, 5)).toEqual(checked('<a target="7">5</a>').getStamps());
  expect(errorOf(() => stampsOf(undefined, "")).code).toBe("XML_BAD_CALL");
  expect(errorOf(() => stampsOf("", undefined)).code).toBe("XML_BAD_CALL");
});

const { DISABLE_ESCAPING, NO_SPECIAL_CHARACTERS, USE_CDATA } = ReceiverOption;

function writtenDocument(stage, attributes, content) {
  const out = new StringSerializer();
  send(
    [
      ["startDocument"],
      ["startElement", startTag("a", { attributes })],
      ...content,
      ["endElement"],
      ["endDocument"],
    ],
    stage(out),
  );
  return out.toString();
}

test("unescaped text and values are refused where they would not verify", () => {
  const pieces = fc.constantFrom("x", "<b/>", "&amp;", "\r", "\n", "\t", '"', "]", "]]", ">", "");
  const flags = fc.constantFrom(
    0,
    DISABLE_ESCAPING,
    NO_SPECIAL_CHARACTERS,
    USE_CDATA | NO_SPECIAL_CHARACTERS,
  );
  const texts = fc.array(fc.tuple(fc.constant("characters"), pieces, fc.constant(undefined), flags), {
    maxLength: 4,
  });
  const cutBrackets = ["]", "", "]", ">"].map((text) => [
    "characters",
    text,
    undefined,
    text === ">" ? DISABLE_ESCAPING : 0,
  ]);
  fc.assert(
    fc.property(pieces, flags, texts, (value, properties, content) => {
      let xml = "";
      try {
        xml = writtenDocument(
          (next) => new StampFilter(next),
          [attribute("k", value, { properties })],
          content,
        );
      } catch (error) {
        return error.code === "XML_BAD_STAMP";
      }
      return checked(xml).isChecksumCorrect();
    }),
    { examples: [["", 0, cutBrackets]] },
  );
});

test("unescaped text and values that read back the same are stamped", () => {
  const attributes = [attribute("k", '">', { properties: DISABLE_ESCAPING })];
  const content = [
    ["characters", "]]"],
    ["comment", ""],
    ["characters", ">\n", undefined, DISABLE_ESCAPING],
  ];
  expect(
    checked(writtenDocument((next) => new StampFilter(next), attributes, content)).isChecksumCorrect(),
  ).toBe(true);
});

test("a document without an element gets no stamps", () => {
  const out = new Recorder();
  send([["startDocument"], ["comment", "c"], ["endDocument"]], new StampFilter(out));
  expect(out.describe().slice(1, -1)).toEqual(["startDocument", 'comment "c"', "endDocument"]);
});

test("values on the two sides of an end tag are stamped without a space", () => {
  const content = [["startElement", startTag("b")], ["append", 1], ["endElement"], ["append", 2]];
  expect(writtenDocument((next) => new StampFilter(next), [], content)).toContain(
    stamped("<a><b>1</b>2</a>"),
  );
});

test("an item after the stamp is content that it does not cover", () => {
  const filter = checked(stamped("<a/>"));
  filter.append("");
  expect(filter.verify().status).toBe("content-after-stamp");
});

test("Σ2 alone is correct", () => {
  const filter = checked(`<a/><?Σ2 ${checked("<a/>").getDigest()}?>`);
  expect([filter.isChecksumFound(), filter.isDigestFound(), filter.isChecksumCorrect()]).toEqual([
    false,
    true,
    true,
  ]);
});

test("a stamp filter takes items apart, and names the destination that it was given", () => {
  const out = new Sink();
  const filter = new StampFilter(out);
  expect(filter.handlesAppend()).toBe(false);
  for (const next of [filter.getNextReceiver(), filter.getUnderlyingReceiver()]) expect(next).toBe(out);
});
