import { workspace } from "test-helpers";
import { expect, test } from "vitest";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const IN = '<a><!--0-->\n<b n="1"> <!--1--></b>\n<b n="2" xmlns="u">x<c/></b></a>';
const body = (text) => text.replace(DECLARATION, "").trimEnd();

test("a path is for the next filter alone, and takes prefixes and variables", () => {
  const { xmlpipe } = workspace({ in: IN });
  const args =
    "run in --at b[@n=$n] --var n=1 -f strip-comments -f buffer --ns p=u --at p:b -f select:path=c";
  expect(body(xmlpipe(args).stdout)).toBe('<a><!--0-->\n<b n="1"> </b>\n<c xmlns="u"/></a>');
  const each = "run in --at comment() -f strip-comments --at b/text() -f strip-whitespace --at @n -f buffer";
  expect(body(xmlpipe(each).stdout)).toBe('<a>\n<b n="1"/>\n<b xmlns="u" n="2">x<c/></b></a>');
});

test.each([
  ["-f stamp --at b", "--at b has no filter"],
  ["--at b --at c -f stamp", "--at b has no filter"],
  ["--at b[ -f stamp", "ends too early"],
  ["--at count(b) -f stamp", "nodes are needed"],
  ["--at none -f expect:type=elment()", "not supported"],
  ["--at none -f tee:out=out", "two outputs"],
  ["--config c", '"concurrency" in filters[0] needs an "at"'],
])("%s is refused before any output is touched", (args, message) => {
  const { xmlpipe, list } = workspace({ in: IN, c: '{"filters":[{"name":"stamp","concurrency":2}]}' });
  const { status, stderr } = xmlpipe(`run in -o out ${args}`);
  expect([status, list(), stderr]).toEqual([2, ["c", "in"], expect.stringContaining(message)]);
});

test("no match gets a notice, an empty copy, and nothing diverted", () => {
  const { xmlpipe, read, list } = workspace({ in: IN, copy: "stale" });
  const { status, stderr } = xmlpipe("run in --at d -f tee:out=copy --at d -f valve:namespace=u,out=side");
  expect([status, read("copy"), list()]).toEqual([0, "", ["copy", "in"]]);
  expect(stderr).toContain("in: nothing matches d, so tee did not run; the element names seen include a, b");
});

test("a side output is one file for all matches", () => {
  const { xmlpipe, read } = workspace({ in: IN });
  xmlpipe(
    "run -i in --at @n|b/text() -f tee:out=values --at b -f tee:out=copy --at b -f valve:namespace=u,out=side",
  );
  expect(["values", "copy", "side", "in"].map((name) => read(name))).toEqual([
    "1\n \n2\nx\n",
    '<b n="1"> <!--1--></b>\n<b xmlns="u" n="2">x<c/></b>\n',
    '<b xmlns="u" n="2">x<c/></b>\n',
    `${DECLARATION}<a><!--0-->\n<b n="1"> <!--1--></b>\n</a>\n`,
  ]);
});

test("a branch is one stream for all matches, and can have paths of its own", () => {
  const out = {
    filters: ["expect:type=element()+", { name: "strip-comments", at: "b[1]" }, "checksum"],
    output: "copy",
  };
  const { xmlpipe, read } = workspace({
    in: IN,
    c: JSON.stringify({ filters: [{ name: "tee", at: "b", options: { out } }] }),
  });
  expect(xmlpipe("run in --config c -o out").stdout).toMatch(/^in: checksum: .*\n$/);
  expect(read("copy")).toBe('<b n="1"> </b>\n<b xmlns="u" n="2">x<c/></b>\n');
});

test("each match has its own stamps, which verify and are renewed in place", () => {
  const { xmlpipe } = workspace({ in: IN });
  const stamped = xmlpipe("run in --at b -f stamp").stdout;
  expect(stamped.match(/<\/b><\?Σ \w+\?><\?Σ2 \w+\?>/g)).toHaveLength(2);
  expect(
    xmlpipe("run --at b[2] -f stamp --at node()[not(self::*)] -f stamp", { input: stamped }).stdout,
  ).toBe(stamped);
  const { status, stdout } = xmlpipe("run --at b -f verify --json -o /dev/null", {
    input: stamped.replace("x<", "y<"),
  });
  expect([
    status,
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ]).toMatchObject([
    1,
    [
      { line: 3, column: 1, ok: true },
      { line: 4, column: 1, ok: false, data: { status: "mismatch" } },
    ],
  ]);
});

test("a failed expectation names its match, and no output is kept", () => {
  const { xmlpipe, list } = workspace({ in: IN });
  const { status, stderr } = xmlpipe("run in --at b -f tee:out=copy --at b -f expect:type=element(b) -o out");
  expect([status, list(), stderr]).toEqual([1, ["in"], expect.stringMatching(/^in:3:1: /m)]);
});

/** Waits less for each later match, and only then writes to its side output and reports. */
const SLOW = `import { definePlugin, getAttribute, ProxyReceiver } from "@x/receiver-core";
  let [created, running] = [0, 0];
  export default definePlugin({ name: "slow", summary: "", options: { out: { type: "output", help: "" } },
    create({ out }, context) {
      const serial = ++created;
      return (next) => new (class extends ProxyReceiver {
        startElement(tag) { this.tag = tag; this.next.startElement(tag); }
        async beforeClose() {
          const [n, atOnce] = [getAttribute(this.tag, "n"), ++running];
          await new Promise((resolve) => setTimeout(resolve, 100 - 30 * n));
          running--;
          if (n === "4") throw new Error("no such row");
          const side = context.openOutput(out);
          side.open();
          side.startElement(this.tag);
          await null;
          side.endElement();
          if (n !== "5") side.close();
          await side.drain();
          context.report({ message: [serial, n, atOnce].join(" ") });
        }
      })(next);
    } });`;
const slowly = (numbers, flags = "") => {
  const space = workspace({ in: `<a>${numbers.map((n) => `\n<b n="${n}"/>`).join("")}</a>`, "p.mjs": SLOW });
  return { ...space, ...space.xmlpipe(`run in --plugin ./p.mjs -o out --at b -f slow:out=side${flags}`) };
};

test.each([
  ["", ["in:2:1: slow: 1 1 1", "in:3:1: slow: 1 2 1", "in:4:1: slow: 1 3 1"]],
  [" --concurrency 3", ["in:2:1: slow: 1 1 1", "in:3:1: slow: 1 2 2", "in:4:1: slow: 1 3 3"]],
])(
  "an asynchronous plugin is created once, and its side output keeps the input's order%s",
  (flags, reports) => {
    const { stdout, read } = slowly([1, 2, 3], flags);
    expect([stdout.trimEnd().split("\n").sort(), read("side")]).toEqual([
      reports,
      '<b n="1"/>\n<b n="2"/>\n<b n="3"/>\n',
    ]);
  },
);

test.each([
  [[1, 4, 3], /^in:3:1: the plugin "slow" failed: no such row\n/],
  [[5, 3], /side was left unfinished/],
])("a plugin that fails on one of %j keeps no output", (numbers, message) => {
  const { status, stderr, list } = slowly(numbers, " --concurrency 3");
  expect([status, list(), stderr]).toEqual([2, ["in", "p.mjs"], expect.stringMatching(message)]);
});
