import { ReceiverOption, Sink, startTag } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { CommentStripper, IndentationStripper, WhitespaceStripper } from "@x/strip";
import { checkFilter, Recorder, sequences } from "@x/testkit";
import { errorOf, feed, rootOf, send, through } from "test-helpers";
import { expect, test } from "vitest";

const comments = (options) => (next) => new CommentStripper(next, options);
const whitespace = (options) => (next) => new WhitespaceStripper(next, options);

test("both keep the contract", async () => {
  for (const stage of [comments(), comments({ keepComments: true }), whitespace()])
    await checkFilter(stage, { inputs: sequences() });
});

test("comments and instructions go, unless kept", () => {
  const xml = "<a>1<!--c-->2<?p?>3</a>";
  expect(through(xml, comments())).toBe("<a>123</a>");
  expect(through(xml, comments({ keepComments: true }))).toBe("<a>1<!--c-->23</a>");
  expect(through(xml, comments({ keepProcessingInstructions: true }))).toBe("<a>12<?p?>3</a>");
});

test("the text that they split is joined, so its space survives", () => {
  const out = new Recorder();
  feed("<a> <!--c-->text</a>", comments()(out));
  expect(out.events.filter(([method]) => method === "characters").map(([, text]) => text)).toEqual([" text"]);
  expect(through("<a> <!--c-->text</a>", (next) => comments()(whitespace()(next)))).toBe("<a> text</a>");
  expect(through("<a> <!--c-->text</a>", whitespace())).toBe("<a><!--c-->text</a>");
});

test.each([
  ["<a>\n <b> x </b>\t<c> </c><d>\u00a0</d></a>", "<a><b> x </b><c/><d>\u00a0</d></a>"],
  ["<a> <![CDATA[x]]> </a>", "<a> <![CDATA[x]]> </a>"],
  [
    '<a><b xml:space="preserve"> <c> </c><d xml:space="default"> </d> </b> </a>',
    '<a><b xml:space="preserve"> <c> </c><d xml:space="default"/> </b></a>',
  ],
  ['<!DOCTYPE a SYSTEM "d"><a> &e; </a>', '<!DOCTYPE a SYSTEM "d">\n<a> &e; </a>'],
])("white space in %j", (xml, expected) => {
  expect(through(xml, whitespace())).toBe(expected);
});

test("appended nodes are stripped too", () => {
  const out = new Recorder();
  send([["append", rootOf("<a> <!--c--></a>")]], comments()(whitespace()(out)));
  expect(out.describe()).toEqual(["open", "startElement a", "endElement", "close"]);
});

test("blank text of any length is dropped, but only so much is held for text that may follow", () => {
  const [blank, stage] = [" ".repeat(3_000_000), whitespace({ maxLeadingWhitespace: 1000 })];
  expect(through(`<a>${blank}</a>`, stage)).toBe("<a/>");
  expect(errorOf(() => through(`<a>${blank}x</a>`, stage)).message).toContain("maxLeadingWhitespace");
  expect(through(`<a>${blank}x</a>`, whitespace())).toHaveLength(3_000_008);
});

test.each([
  [comments(), "<a>secret", "<b/>"],
  [whitespace(), '<a xml:space="preserve"><b>', " <b> </b> "],
  [whitespace(), "<a>word", " <b/>"],
])("open forgets a stream that failed %#", (stage, truncated, content) => {
  const out = new Recorder();
  const filter = stage(out);
  errorOf(() => feed(`${truncated}<!--`, filter));
  out.events.length = 0;
  send([["append", rootOf(`<r>${content}</r>`).children]], filter);
  expect(out.describe()).toEqual(["open", "startElement b", "endElement", "close"]);
});

test.each([comments(), whitespace()])("a number is text, and undefined is refused %#", (stage) => {
  const out = new Recorder();
  send([["startElement", startTag("a")], ["characters", 5], ["endElement"]], stage(out));
  expect(out.events[2].slice(0, 2)).toEqual(["characters", "5"]);
  expect(errorOf(() => send([["characters", undefined]], stage(out))).code).toBe("XML_BAD_CALL");
});

function written(stage, ...content) {
  const out = new StringSerializer();
  send([["startElement", startTag("p")], ...content, ["endElement"]], stage(out));
  return out.toString().trimEnd();
}

test.each([
  ["a", " ", "b", "<p>a b</p>"],
  ["", " ", "b", "<p> b</p>"],
  [" ", "a", " ", "<p> a </p>"],
  [" ", " ", " ", "<p/>"],
])("%j, a document of %j and %j are one text node", (before, value, after, expected) => {
  const document = { kind: "document", children: [{ kind: "text", value }] };
  expect(written(whitespace(), ["characters", before], ["append", document], ["characters", after])).toBe(
    expected,
  );
});

test("text does not run on from one outermost document into what follows", () => {
  const out = new Recorder();
  const blank = ["characters", " "];
  send([blank, ["startDocument"], ["characters", "a"], ["endDocument"], blank], whitespace()(out));
  expect(out.describe().slice(1, -1)).toEqual(["startDocument", 'characters "a"', "endDocument"]);
});

test("text is not joined across escaping flags", () => {
  const { DISABLE_ESCAPING, USE_CDATA } = ReceiverOption;
  const pieces = [[" "], [" ", USE_CDATA], ["<"], ["<br/>", DISABLE_ESCAPING], ["<"]];
  const events = pieces.map(([text, properties]) => ["characters", text, undefined, properties]);
  for (const stage of [comments(), whitespace()])
    expect(written(stage, ...events)).toBe("<p> <![CDATA[ ]]>&lt;<br/>&lt;</p>");
});

test("a start tag can say that space is preserved around it", () => {
  const tag = startTag("i", { properties: ReceiverOption.PRESERVE_SPACE });
  const blank = ["characters", " "];
  expect(written(whitespace(), ["startElement", tag], blank, ["endElement"], blank)).toBe("<p><i> </i></p>");
});

test("they take appended nodes apart, whatever follows them", () => {
  for (const Stripper of [CommentStripper, IndentationStripper, WhitespaceStripper])
    expect(new Stripper(new Sink()).handlesAppend()).toBe(false);
});
