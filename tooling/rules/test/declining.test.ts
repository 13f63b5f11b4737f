// Each receiver of ours that declines must be spared most events, and give what it gives with all of them.
import { Canonicalizer } from "@x/c14n";
import { CheckSumFilter } from "@x/checksum";
import { insert, remove, setValue } from "@x/edit";
import { parse, XmlParser, xmlSource } from "@x/parser";
import { declinerOf, ProxyReceiver, pipe, Sink } from "@x/receiver-core";
import { records, SelectFilter, within } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { chunksOf } from "test-helpers";
import { expect, test } from "vitest";

const FILLER = '\n    <f k="é&amp;">名🌲 &lt;</f>'.repeat(40);
const recordOf = (i) =>
  `\n  <!--${i}--> <item n="${i}">\n    <a>${i}</a>${FILLER}\n    <b><c>x</c> <c>y</c>${FILLER}</b>\n    <e><![CDATA[z]]> <f k="">1</f></e>\n  </item>`;
const XML = `<all xmlns="urn:d">${Array.from({ length: 60 }, (_, i) => recordOf(i)).join("")}\n</all>`;

class Counter extends ProxyReceiver {
  constructor(next, letsDecline, tally) {
    super(next);
    this.letsDecline = letsDecline;
    this.tally = tally;
  }
  startElement(tag) {
    this.tally.count++;
    this.next.startElement(tag);
  }
  getDecliner() {
    return this.letsDecline ? declinerOf(this.next) : undefined;
  }
}

const written =
  (stages, options = {}) =>
  async (source) => {
    const out = new StringSerializer(options);
    await source(pipe(...stages, out), options);
    return out.toString();
  };
const selected = (path) => written([(next) => new SelectFilter(next, path)]);
const canonical = (options) => async (source) => {
  const blocks = [];
  await source(new Canonicalizer((bytes) => blocks.push(bytes), options));
  return Buffer.concat(blocks).toString();
};
const fields = (path, declared) => async (source) => {
  const found = [];
  for await (const record of records(source, path, { fields: declared })) found.push(record);
  return found;
};

const JOBS = {
  serializing: written([]),
  preserving: written([], { preserve: true }),
  "Canonical XML": canonical({ comments: true }),
  "Exclusive Canonical XML": canonical({ exclusive: true }),
  async "Σ and Σ2"(source) {
    const filter = new CheckSumFilter(new Sink());
    await source(filter);
    return filter.getStamps();
  },
  "a path": selected("b/c[2]"),
  "a copied match": selected("item"),
  "a count": selected("count(item[a > 7]) + sum(//a)"),
  "a look back": selected("c[../../a = 3]"),
  fields: fields("item", { a: "a", c: "(.//c)[1]", n: "@n", all: ["b/c/text()"] }),
  deleting: written([within("b", remove()), within("//comment()", remove())], { preserve: true }),
  "setting and inserting": written(
    [within("a", setValue("1")), within("c", insert("<d/>", { parser: XmlParser, position: "after" }))],
    { preserve: true },
  ),
};

test.each(Object.keys(JOBS))("%s", async (name) => {
  const [declined, full] = await Promise.all(
    [true, false].map(async (letsDecline) => {
      const tally = { count: 0 };
      const result = await JOBS[name]((out, options) =>
        parse(XML, new Counter(out, letsDecline, tally), options),
      );
      return { result, ...tally };
    }),
  );
  expect(declined.result).toEqual(full.result);
  expect(declined.count).toBeLessThan(full.count / 8);
});

test("a subclass of any of them that overrides an event sees all of that kind", async () => {
  const makers = [
    [StringSerializer],
    [Canonicalizer, () => {}],
    [CheckSumFilter, new Sink()],
    [SelectFilter, new Sink(), "a"],
  ];
  for (const [Base, ...parameters] of makers) {
    let count = 0;
    class Watching extends Base {
      endElement() {
        count++;
        super.endElement();
      }
    }
    await parse(XML, new Watching(...parameters));
    expect(count, Base.name).toBe(XML.split("</").length - 1);
  }
});

test("a path that finds nothing has still seen every name", async () => {
  const filter = new SelectFilter(new Sink(), "absent");
  await parse(`<r><a k=""/>${'<a k=""/>'.repeat(9)}<a><k/><b><a><c/></a></b></a></r>`, filter);
  expect(filter.summary.namesSeen).toEqual(["r", "a", "k", "b", "c"]);
});

test("new markup takes after the last tags, also if those were copied", async () => {
  const xml = `<r><a k="1"/><a k="1"/><a k='1' /><a k='1' /><b></b></r>`;
  const stages = [within("b/@n", setValue("2"), { createsAttributes: true })];
  const result = await written(stages, { preserve: true })((out, options) => parse(xml, out, options));
  expect(result).toBe(xml.replace("<b>", "<b n='2'>"));
});

test.each([1, 64, 100_000])(
  "what no field reads does not count against the limit, in chunks of %i",
  async (size) => {
    const xml = `<r><a><b>0</b></a><a>${"<x>text<!--c--></x>".repeat(500)}<x><b>1</b></x></a></r>`;
    const found = [];
    for await (const { b } of records(xmlSource(chunksOf(xml, size)), "a", {
      fields: { b: ".//b" },
      maxRecordSize: 500,
    }))
      found.push(b);
    expect(found).toEqual(["0", "1"]);
  },
);

test("new lines end like the last one, also if that was copied", async () => {
  const xml = "<r>\n<a/>\n<a/>\n<a/>\r<a/><c></c></r>";
  const edit = written([within("c", setValue("p\nq"))], { preserve: true });
  expect(await edit((out, options) => parse(xml, out, options))).toBe(xml.replace("<c>", "<c>p\rq"));
});

test.each([
  ["Σ and Σ2", '<r><Aa/><BB/><Aa/><BB/><b xmlns="u"><Aa/><Aa/></b></r>'],
  ["Exclusive Canonical XML", '<r xmlns:p="u"><p:a></p:a><p:a></p:a><b p:k=""></b><b p:k=""></b></r>'],
])("%s tells names apart that look alike: %s", async (name, xml) => {
  const resultWith = (letsDecline) =>
    JOBS[name]((out) => parse(xml, new Counter(out, letsDecline, { count: 0 })));
  expect(await resultWith(true)).toEqual(await resultWith(false));
});
