import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const plugin = (body) => `
  import { definePlugin, ProxyReceiver } from "@x/receiver-core";
  export default definePlugin({ name: "mine", summary: "Mine", create: (_, context) => (next) => new (class extends ProxyReceiver { ${body} })(next) });`;

test("filters run in order, and may appear twice", () => {
  const { xmlpipe, read } = workspace({ in: "<a> <!--c--><b/><?p?></a>" });
  const filters = [
    "tee:out=one",
    'strip-comments:{"keepProcessingInstructions":true}',
    "tee:out=two",
    "strip-whitespace",
    "buffer",
    "stamp",
    "verify",
    "checksum",
  ];
  const { status, stdout } = xmlpipe([
    "run",
    "in",
    ...filters.flatMap((filter) => ["-f", filter]),
    "-o",
    "out",
  ]);
  expect([status, stdout]).toEqual([
    0,
    `in: verify: OK\nin: checksum: ${xmlpipe("checksum out").stdout.replace("  out", "")}`,
  ]);
  expect(["one", "two"].map((name) => read(name))).toEqual([
    `${DECLARATION}<a> <!--c--><b/><?p?></a>\n`,
    `${DECLARATION}<a> <b/><?p?></a>\n`,
  ]);
  expect(read("out")).toContain("<a><b/><?p?></a>\n<?Σ ");
});

test("values may hold commas in brackets, and --indent lays the output out", () => {
  const { xmlpipe } = workspace({ in: "<a><b k='x,y=]'><c/></b><b/></a>" });
  expect(
    xmlpipe([
      "run",
      "in",
      "--indent",
      "-f",
      "select:path=b[@k='x,y=]'],limit=5",
      "-f",
      "expect:type=element(b, xs:untyped)+,role=it",
    ]).stdout,
  ).toBe('<b k="x,y=]">\n  <c/>\n</b>\n');
});

test("an unbalanced bracket that takes in no option is part of its value", () => {
  const { xmlpipe, list } = workspace({ in: "<a/>" });
  expect([xmlpipe("run in -f tee:out=(a,b").status, list()]).toEqual([0, ["(a,b", "in"]]);
});

test("a failed expectation or verification exits 1 and keeps no output", () => {
  const { xmlpipe, list } = workspace({ in: "<a/>" });
  for (const filter of ["expect:type=document-node(element(b))", "verify"])
    expect(xmlpipe(["run", "in", "-f", "tee:out=copy", "-f", filter, "-o", "out"]).status).toBe(1);
  expect(list()).toEqual(["in"]);
});

test("a valve makes its file only if it diverts, and then does not empty a file in place", () => {
  const { xmlpipe, read, list } = workspace({ in: "<!--c--><a xmlns='u'/>" });
  xmlpipe("run in -f valve:namespace=other,out=side");
  expect(list()).toEqual(["in"]);
  expect(xmlpipe("run in -i -f valve:namespace=u,out=side")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("left as it was"),
  });
  expect([read("in"), read("side")]).toEqual([
    "<!--c--><a xmlns='u'/>",
    `${DECLARATION}<!--c-->\n<a xmlns="u"/>\n`,
  ]);
});

test.each([
  ["strip-coments", 'did you mean "strip-comments"'],
  ["tee:ot=x", 'did you mean "out"'],
  ["tee", 'needs the option "out"'],
  ["stamp:attributeOrder=documnt", 'did you mean "document"'],
  ["verify:requireDigest=ture", 'did you mean "true"'],
  ["buffer:maxSize=big", "must be a number"],
  ["buffer:maxSize=-1", "positive"],
  ['buffer:{"maxSize":"1"}', "needs a number"],
  ["buffer:{", "bad JSON"],
  ["expect:type=elment()", "not supported"],
  ["select:path=a[1 1]", 'has "1" where "]" should be'],
  ["valve:namespace=\\(,out=x", 'the unbalanced "(" in valve:namespace makes "out" part of its value'],
  ["valve:namespace=[{],out=x}", 'the unbalanced "{"'],
  ["select:path=a[,limit=1", 'the unbalanced "["'],
  ["tee:out=./out", "two outputs"],
])("-f %s is refused before any output is touched", (filter, message) => {
  const { xmlpipe, read, list } = workspace({ in: "<a/>", out: "old" });
  const { status, stderr } = xmlpipe(["run", "in", "-f", "tee:out=copy", "-f", filter, "-o", "out"]);
  expect([status, read("out"), list()]).toEqual([2, "old", ["in", "out"]]);
  expect(stderr).toContain(message);
});

test.each([
  [{ filter: [] }, 'did you mean "filters"'],
  [{ filters: {} }, "array"],
  [
    { filters: [{ name: "valve", options: { namespace: "u", out: { filters: ["select:path=a/"] } } }] },
    "ends too early",
  ],
  [{ plugins: ["absent"] }, "could not be loaded"],
])("the configuration %j is refused", (config, message) => {
  expect(workspace({ in: "<a/>", c: JSON.stringify(config) }).xmlpipe("run in --config c")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("a plugin is a path, or a package of the user's, and is loaded only when named", () => {
  const { cwd, xmlpipe } = workspace({
    in: "<a>x</a>",
    "loose.mjs": plugin("characters(text) { this.next.characters(text + text); }"),
    "empty.mjs": "",
  });
  const folder = join(cwd, "node_modules/installed");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{"type":"module","exports":{"import":"./main.js"}}');
  writeFileSync(join(folder, "main.js"), plugin("characters() {}"));
  expect(xmlpipe("run in --plugin loose.mjs -f mine -f mine").stdout).toBe(`${DECLARATION}<a>xxxx</a>\n`);
  expect(xmlpipe("run in --plugin installed -f mine").stdout).toBe(`${DECLARATION}<a/>\n`);
  expect(xmlpipe("filters --plugin installed").stdout).toContain("mine  Mine");
  expect(xmlpipe("run in -f mine").status).toBe(2);
  expect(xmlpipe("run in --plugin ./empty.mjs").stderr).toContain("definePlugin");
});

test.each([
  ["comment() { throw new TypeError('oops'); }", /^in:2:2: the plugin "mine" failed: oops\n/, 2],
  ["comment() { throw 'plain'; }", /^in:2:2: the plugin "mine" failed: plain\n/, 2],
  ["close() { throw new Error('late'); }", /the plugin "mine" failed: late\n/, 2],
  ["async drain() { throw new Error('slow'); }", /the plugin "mine" failed: slow\n/, 2],
  ["async comment() { throw new Error('async'); }", /the plugin "mine" failed: .*events are synchronous/, 2],
  ["comment() { return { then() {} }; }", /the plugin "mine" failed: .*events are synchronous/, 2],
  ["drain() { return { then: (_, no) => no('thenable') }; }", /the plugin "mine" failed: thenable\n/, 2],
  ["comment() { this.next.characters(); }", /^in:2:2: the plugin "mine" failed: text .* is undefined\n/, 2],
  ["comment() { this.next.comment({}); }", /^in:2:2: the plugin "mine" failed: a comment .* object\n/, 2],
  [
    "comment() { this.next.append({ kind: 'document', children: [{ kind: 'text', value: null }] }); }",
    /^in:2:2: the plugin "mine" failed: a text node's value .* null\n/,
    2,
  ],
  [
    "startElement(tag) { this.next.startElement({ ...tag, attributes: [{ name: tag.name }] }); }",
    /^in:1:1: the plugin "mine" failed: the value of a .* undefined\n/,
    2,
  ],
  ["close() {}", /did not pass close\(\) on/, 2],
  ["comment() { this.next.comment('--'); }", /^in:2:2: the output would not be well-formed/, 1],
])("a plugin with %s gives one clear error", (body, message, exit) => {
  const { xmlpipe, list } = workspace({ in: "<a>\n <!--c--></a>", "p.mjs": plugin(body) });
  const { status, stderr } = xmlpipe("run in --plugin ./p.mjs -f mine -o out");
  expect([status, list(), /^\s+at /m.test(stderr)]).toEqual([exit, ["in", "p.mjs"], false]);
  expect(stderr).toMatch(message);
});

test("a number or a boolean from a plugin reaches the next filter as text", () => {
  const loose = `startElement(tag) {
    const attributes = [{ ...tag.attributes[0], value: 5 }];
    this.next.startElement({ ...tag, attributes });
    this.next.characters(0);
    this.next.comment(false);
    this.next.processingInstruction("p", 7n);
    const children = [{ kind: "text", value: true }, { kind: "processing-instruction", target: "q", data: 8 }];
    this.next.append([1, { ...tag, kind: "element", attributes, children }]);
  }`;
  const { xmlpipe } = workspace({ in: "<a k=''/>", "p.mjs": plugin(loose) });
  const { stdout } = xmlpipe("run in --plugin ./p.mjs -f mine -f strip-whitespace -f stamp");
  expect(stdout).toContain('<a k="5">0<!--false--><?p 7?>1<a k="5">true<?q 8?></a></a>');
  expect(xmlpipe("verify", { input: stdout }).status).toBe(0);
});

test("a plugin can ask whether another filter has reported a failure", () => {
  const asking = plugin(`ask() { context.report({ message: String(context.hasFailed()) }); }
    startDocument() { this.ask(); this.next.startDocument(); }
    beforeClose() { this.ask(); }`);
  const { xmlpipe } = workspace({ in: "<a/>", "p.mjs": asking });
  const { status, stderr } = xmlpipe("run in --plugin ./p.mjs -f mine -f verify");
  expect([status, stderr]).toEqual([1, "in: mine: false\nin: verify: no stamp\nin: mine: true\n"]);
});
