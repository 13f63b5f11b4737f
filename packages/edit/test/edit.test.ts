import { insert, remove, rename, setValue } from "@x/edit";
import { XmlParser } from "@x/parser";
import { within } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { checkFilter } from "@x/testkit";
import { errorOf } from "test-helpers";
import { expect, test } from "vitest";

function edited(input, path, stage) {
  const out = new StringSerializer({ preserve: true });
  const parser = new XmlParser(within(path, stage, { nested: true })(out), { preserve: true });
  parser.write(input);
  parser.end();
  return out.toString();
}

const adding = (xml, position) => insert(xml, { parser: XmlParser, position });

test("each keeps the contract", async () => {
  for (const stage of [
    setValue("v"),
    remove(),
    rename("n"),
    adding("<n>x</n>"),
    adding("<!--n-->", "before"),
  ])
    await checkFilter(within("/*/*", stage));
});

test.each([
  ["<r><a  >old<b/></a ></r>", "a", "<r><a  >1 &lt; 2</a ></r>"],
  ["<r><a /></r>", "a", "<r><a>1 &lt; 2</a></r>"],
  ["<r><a>\n <![CDATA[x]]>\n</a></r>", "a", "<r><a><![CDATA[1 < 2]]></a></r>"],
  ["<r><a>1 &#60; 2</a></r>", "a", "<r><a>1 &#60; 2</a></r>"],
  ["<r k = '0'/>", "@k", "<r k = '1 &lt; 2'/>"],
  ["<r>x<b/><![CDATA[y]]></r>", "text()", "<r>1 &lt; 2<b/><![CDATA[1 < 2]]></r>"],
  [
    "<!--x-->\r\n<r><?p  x?></r>",
    "comment() | processing-instruction()",
    "<!--1 < 2-->\r\n<r><?p  1 < 2?></r>",
  ],
])("setValue on %j at %s", (input, path, output) => {
  expect(edited(input, path, setValue("1 < 2"))).toBe(output);
});

test.each([
  ["<r>\r\n\t<a>\r\n\t\t<a/>\r\n\t</a>\r\n\t<b/> <a/>\r\n</r>", "a", "<r>\r\n\t<b/> \r\n</r>"],
  ["<r i='1'\n   j='2'\n   k='3'>x</r>", "@j | text()", "<r i='1'\n   k='3'></r>"],
  ["<?p?>\n<r>\n <?p?>\n</r>\n", "processing-instruction()", "<r>\n</r>\n"],
])("remove on %j at %s", (input, path, output) => {
  expect(edited(input, path, remove())).toBe(output);
});

test.each([
  ["<r xmlns='u'><a k='1' ><a/></a ></r>", "a", "b", "<r xmlns='u'><b k='1' ><b/></b ></r>"],
  ["<p:a xmlns:p='u'/>", "a", "b", "<p:b xmlns:p='u'/>"],
  ["<a xmlns:p='u'/>", "a", "p:b", "<p:b xmlns:p='u'/>"],
  ["<r><a><c/></a></r>", "a", "Q{u}b", '<r><b xmlns="u"><c xmlns=""/></b></r>'],
  ["<a xmlns:p='u' p:i = '&#49;' j='2'/>", "@p:i", "k", "<a xmlns:p='u' k = '&#49;' j='2'/>"],
  ["<a i='1'/>", "@i", "xml:id", "<a xml:id='1'/>"],
  ["<a><?p  d?></a>", "processing-instruction()", "q", "<a><?q  d?></a>"],
])("rename on %j at %s to %s", (input, path, name, output) => {
  expect(edited(input, path, rename(name))).toBe(output);
});

const LINES = "<r>\r\n\t<a>\r\n\t\t<b/> <!--c--> \r\n\r\n\t</a>\r\n</r>";
const N = "<n k='1' ></n>";

test.each([
  [LINES, "a", "last", LINES.replace("--> \r\n", `--> \r\n\t\t${N}\r\n`)],
  [LINES, "a", "first", LINES.replace("<a>", `<a>\r\n\t\t${N}`)],
  [LINES, "a", "before", LINES.replace("<a>", `${N}\r\n\t<a>`)],
  [LINES, "a", "after", LINES.replace("</a>", `</a>\r\n\t${N}`)],
  ["<r>\n    <a />\n</r>", "a", "last", `<r>\n    <a>\n        ${N}\n    </a>\n</r>`],
  ["<a>\n</a>", "a", "first", `<a>\n  ${N}\n</a>`],
  ["<r><a><b/></a></r>", "a", "last", `<r><a><b/>${N}</a></r>`],
  ["<a>\n  word <b/>\n</a>", "a", "last", `<a>\n  word <b/>\n${N}</a>`],
  ["<a xml:space='preserve'>\n <b/>\n</a>", "a", "first", `<a xml:space='preserve'>${N}\n <b/>\n</a>`],
  ["<a>\n <a>\n  <b/>\n </a>\n</a>", "a", "last", `<a>\n <a>\n  <b/>\n  ${N}\n </a>\n ${N}\n</a>`],
  ["<p>a\n <b/>c</p>", "b", "after", `<p>a\n <b/>${N}c</p>`],
  ["<r>x<!--c--></r>", "text() | comment()", "after", `<r>x${N}<!--c-->${N}</r>`],
])("insert on %j at %s, %s", (input, path, position, output) => {
  expect(edited(input, path, adding(N, position))).toBe(output);
});

test("a fragment's names are read where it goes, and it is written as typed", () => {
  const xml = "<p:n  p:k='&#49;'>&#233;\n<m/><![CDATA[<]]></p:n>";
  const input = "<r xmlns='d'>\r\n<a xmlns:p='u'>x</a><a xmlns:p='v'>x</a></r>";
  expect(edited(input, "a", adding(xml))).toBe(
    input.replaceAll("x</a>", `x${xml.replace("\n", "\r\n")}</a>`),
  );
  expect(edited("<r/>\n", "r", adding("<!-- licence -->", "before"))).toBe("<!-- licence -->\n<r/>\n");
});

test.each([
  ["<a>", ": it ends inside <a>"],
  ["<a k='", ": it ends inside markup"],
  ["x</a>", ", at its column 2: an end tag has no start tag"],
  ["</fragment><fragment>", "an end tag has no start tag"],
  ["<a>\nR & D</a>", ', at its line 2, column 3: this "&"'],
])("the fragment %j is refused before there is any input", (xml, message) => {
  expect(errorOf(() => adding(xml))).toMatchObject({
    code: "XML_BAD_OPTION",
    message: expect.stringContaining(message),
  });
});

test.each([
  ["/r", remove(), "SERE0003"],
  ["/r", adding("<second/>", "after"), "SERE0003"],
  ["/r", adding("text", "before"), "SERE0003"],
  ["comment()", setValue("a--b"), "SERE0003"],
  ["/r", setValue("\0"), "SERE0006"],
  ["@i", rename("j"), "XQDY0025"],
  ["comment()", rename("n"), "XML_BAD_EDIT"],
  ["/r", rename("p:n"), "XML_BAD_EDIT"],
  ["/r", adding("<p:n/>"), "XML_BAD_EDIT"],
  ["@i", adding("<n/>", "after"), "XML_BAD_EDIT"],
  ["comment()", adding("<n/>"), "XML_BAD_EDIT"],
  ["/", setValue(""), "XML_BAD_EDIT"],
])("edit %# at %s is refused, with a place", (path, stage, code) => {
  expect(errorOf(() => edited("<r i='1' j='2'><!--c--></r>", path, stage))).toMatchObject({
    code,
    location: { line: 1 },
  });
});

test.each(["", "a b", "a:b:c", "xmlns", "xmlns:p", "Q{u}"])("%j is no name", (name) => {
  expect(errorOf(() => rename(name)).code).toBe("XML_BAD_OPTION");
});
