import { getAttribute, Sink } from "@x/receiver-core";
import { chunksOf, errorOf, feed, outputOf, ROOT } from "test-helpers";
import { describe, expect, test } from "vitest";

/** Writes down what it gets, with each run in braces. */
class Listener extends Sink {
  log = "";

  constructor(needs) {
    super();
    const take = (bytes, start, end) => {
      this.log += `{${Buffer.from(bytes.subarray(start, end))}}`;
    };
    this.needs = needs?.copier ? { ...needs, copier: { ...needs.copier, take } } : needs;
  }
  startElement({ name }) {
    this.log += `<${name.localName}>`;
  }
  endElement() {
    this.log += "</>";
  }
  characters(text) {
    this.log += text;
  }
  comment(text) {
    this.log += `<!--${text}-->`;
  }
  processingInstruction(target) {
    this.log += `<?${target}?>`;
  }
  getDecliner() {
    return () => this.needs;
  }
}

/** Only a name that has come before is skipped, so all come once, up to an instruction. */
const KNOWN = '<r xmlns:p="u" xmlns:q="u"><a k="" n="" p:k=""/><b q:k=""/><p:a/><é/><?go?>';

describe.each([
  ["JavaScript", ""],
  ["WebAssembly", " ".repeat(5000)],
])("in %s", (_, padding) => {
  const documentOf = (content, doctype = "") =>
    Buffer.concat([Buffer.from(padding + doctype + KNOWN), Buffer.from(content), Buffer.from("</r>")]);
  const logOf = (content, needs, doctype) =>
    feed(documentOf(content, doctype), new Listener(needs)).log.split("<?go?>")[1].slice(0, -"</>".length);

  test("what nobody needs makes no event", () => {
    const content = `<a k='1' p:k="&lt;&#x1F332;">x]]&amp;名🌲<![CDATA[<]]]><!---é-->\n<é/><p:a\n/></a> y`;
    expect(logOf(content, {})).toBe("");
  });

  test("what is needed comes with the elements around it, and so does each instruction", () => {
    const content = '<a>1</a><a><a/><a>2<b>3</b>4</a><a/></a><a><!--c--></a><a><?i?></a><a n=""/>';
    const instruction = "<a><?i?></>";
    expect(logOf(content, { element: ({ localName }) => localName === "b" })).toBe(
      `<a><a><b></></></>${instruction}`,
    );
    expect(logOf(content, { attribute: ({ localName }) => localName === "n" })).toBe(`${instruction}<a></>`);
    expect(logOf(content, { comments: true })).toBe(`<a><!--c--></>${instruction}`);
    expect(logOf(content, { text: true })).toBe(`<a>1</><a><a>2<b>3</>4</></>${instruction}`);
  });

  test("a name is judged again when its prefix comes to mean something else", () => {
    const content = '<p:a/><b xmlns:p="v"><p:a/><p:a/></b><p:a/><p:a/>';
    expect(logOf(content, { element: ({ uri }) => uri === "v" })).toMatch(
      /^<b><a><\/><a><\/><\/>(<a><\/>)?$/,
    );
  });

  test("whatever the DTD adds to or changes comes as events", () => {
    const doctype = '<!DOCTYPE r [<!ATTLIST b d CDATA "1"><!ENTITY e "<a/>">]>';
    expect(logOf("<a/><b/><a>&e;</a>", { copier: { form: "any" } }, doctype)).toBe(
      "{<a/>}<b></><a><a></></>",
    );
  });

  test.each([
    ["any", {}, "<a k='>'></a> <a />x<a><![CDATA[]]></a> ", "{<a k='>'></a> <a />}x{<a><![CDATA[]]></a>} "],
    ["unheard-of", {}, "<a/>", "<a></>"],
    ["any", { quote: "'" }, `<a k=''/><a k=""/>`, "{<a k=''/>}<a></>"],
    ["any", { spacesEmptyTags: true }, "<a /><a/>", "{<a />}<a></>"],
    [
      "serialized",
      {},
      '<a n="&gt;" k=""/><a></a><a k=">"/><a>></a>',
      '{<a n="&gt;" k=""/>}<a></><a></><a>></>',
    ],
    ["canonical", {}, '<a k=">" n=""></a><a/><a n="" k=""></a>', '{<a k=">" n=""></a>}<a></><a></>'],
    ["canonical", {}, '<a k="&gt;"></a><a k="\t"></a><a>&quot;</a><a ></a>', '<a></><a></><a>"</><a></>'],
  ])("a copier of the form %s %j gets only what has that form: %s", (form, style, content, log) => {
    expect(logOf(content, { copier: { form, ...style } })).toBe(log);
  });

  test.each([
    ...[
      "<a></b>",
      "<a></ab>",
      "<a k='' k=''/>",
      "<a p:k='' q:k=''/>",
      "<a k=''n=''/>",
      "<a k='<'/>",
      "<a k/>",
      "<z:a/>",
    ],
    ...[
      "]]>",
      "&e;",
      "&amp",
      "&#0;",
      "&#xD800;",
      "&#xFFFF;",
      "&#x110000;",
      "<!-- -- -->",
      "<!----->",
      "<![CDATA[",
      "<a/ >",
    ],
    ...[
      "\x01",
      "\x00",
      "\xc0\x80",
      "\xed\xa0\x80",
      "\xef\xbf\xbe",
      "\xf4\x90\x80\x80",
      "\xf0\x8f\x80\x80",
      "\x80",
    ],
    ...[
      "<!--\x01-->",
      "<![CDATA[\xe0\x80\x80]]>",
      "<a k='\xff'/>",
      "<a><a><a/></a></a>",
      "<a k='' n='' p:k='' xml:k=''/>",
    ],
  ])("%j is refused as it is with every event", (flaw) => {
    const bytes = documentOf(Buffer.from(`\n<a>\n<b/>${flaw}</a>`, "latin1"));
    const options = { maxDepth: 4, maxAttributes: 3 };
    const [declined, full] = [{}, undefined].map((needs) =>
      errorOf(() => feed(bytes, new Listener(needs), options)),
    );
    expect({ ...declined, message: declined.message }).toEqual({ ...full, message: full.message });
  });

  test("a run has no text outside its elements, also in an element that was searched before", () => {
    expect(logOf("<a><b/>x<b/><?i?></a>", { copier: { form: "any" } })).toBe("<a>{<b/>}x{<b/>}<?i?></>");
  });

  test("a name is judged again under the DTD of the next document", () => {
    const xml = `${padding}<r><a/><a/></r><!DOCTYPE r [<!ATTLIST a d CDATA "1">]><r><a/><a/></r>`;
    const { log } = feed(xml, new Listener({ copier: { form: "any" } }), { multipleDocuments: true });
    expect(log).toBe("<r><a></>{<a/>}</><r><a></><a></></>");
  });

  test("a token over its limit is refused", () => {
    const bytes = documentOf(`<a k="${"x".repeat(50)}"/>`);
    expect(errorOf(() => feed(bytes, new Sink(), { maxTokenSize: 40 })).code).toBe("XML_TOKEN_LIMIT");
  });

  test("text beyond ASCII that was only checked still shows that a stray byte is no legacy encoding", () => {
    const bytes = Buffer.from(`${padding}<r><a/><a>\xc3\xa9</a><a>\xe9</a></r>`, "latin1");
    expect(errorOf(() => feed(bytes, new Sink())).message).toContain("which other text here is");
  });
});

test("lines are counted through what is skipped, and parsers can take turns", () => {
  const xml = `<r>${'<a k="1">é</a>\r\n'.repeat(20_000)}<a></r>`;
  class Nesting extends Listener {
    startElement(tag) {
      if (getAttribute(tag, "n")) feed(`<x>${"<y/>".repeat(2000)}</x>`, new Sink());
    }
    getDecliner() {
      return super.getDecliner();
    }
  }
  const chunks = chunksOf(Buffer.from(xml.replace(/(<a k="1">é<\/a>\r\n){900}/g, '$&<a n="1"/>')), 50_001);
  const receiver = new Nesting({ attribute: ({ localName }) => localName === "n" });
  expect(errorOf(() => feed(chunks, receiver)).location).toMatchObject({ line: 20_001, column: 4 });
  expect(receiver.log.length).toBeLessThan(200);
});

test("asking stops for a while where it gains nothing, and for a whole element of which everything is needed", () => {
  const askedFor = (answer) => {
    let count = 0;
    class Counting extends Sink {
      getDecliner() {
        return () => {
          count++;
          return answer();
        };
      }
    }
    feed(`<r>${"<a/>".repeat(200_000)}</r>`, new Counting());
    return count;
  };
  const needs = { element: () => true };
  expect(askedFor(() => needs)).toBeLessThan(50_000);
  expect(askedFor(() => ({ ...needs }))).toBeLessThan(5_000);
  expect(askedFor(() => undefined)).toBe(1);
});

test("without WebAssembly, a large document is still checked and its lines counted", () => {
  const script = `
    import { parse } from "./packages/parser/dist/index.js";
    import { Sink } from "./packages/receiver-core/dist/index.js";
    delete globalThis.WebAssembly;
    await parse("<r>" + "<a>x</a>\\n".repeat(50000) + "&;", new Sink()).catch((e) => console.log(e.location.line));`;
  expect(outputOf(process.execPath, ["--input-type=module", "-e", script], { cwd: ROOT })).toBe("50001\n");
});
