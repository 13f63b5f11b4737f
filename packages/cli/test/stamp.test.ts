import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { outputOf, ROOT, run, workspace } from "test-helpers";
import { expect, test } from "vitest";

const utf16 = (text) => Buffer.from(text, "utf16le");
const masked = (text) => text.replace(/(<\?Σ2?\s+)[0-9a-f]+/g, "$1#");

test.each([
  ["<a  k='1' >&#65;</a >", "<a  k='1' >&#65;</a ><?Σ #?><?Σ2 #?>"],
  ["\ufeff<a>\r\n</a>\r\n", "\ufeff<a>\r\n</a>\r\n<?Σ #?>\r\n<?Σ2 #?>\r\n"],
  ["<a>\r🌲</a><!--<?Σ x?>--> <?Σ\r\nOLD ?>\n", "<a>\r🌲</a><!--<?Σ x?>--> <?Σ\r\n# ?>\n"],
  ["<a/><?Σ2?><!--z-->", "<a/><?Σ #?><?Σ2 #?><!--z-->"],
  ["<a saxonVersion='12.5'/><?Σ 1?>", "<a saxonVersion='12.5'/><?Σ #?><?Σ2 #?>"],
  ["<?Σ 1?><a>x<?Σ2 2?>y<![CDATA[<?Σ x?>]]></a>", "<a>xy<![CDATA[<?Σ x?>]]></a><?Σ #?><?Σ2 #?>"],
])("stamping %j changes only the stamps, once", (before, after) => {
  const { xmlpipe, read } = workspace({ f: before });
  expect(xmlpipe("stamp f -i")).toEqual({ status: 0, stdout: "", stderr: "" });
  expect([masked(read("f")), xmlpipe("verify f").status]).toEqual([after, 0]);
  expect(xmlpipe("stamp", { input: read("f") }).stdout).toBe(read("f"));
  expect(xmlpipe("checksum f").stdout.split(" ")[0]).toBe(/<\?Σ\s+([0-9a-f]+)/.exec(read("f"))[1]);
});

test("a stamp is found wherever the chunks of a large file end", () => {
  for (const size of [65_525, 65_530, 65_535]) {
    const { xmlpipe } = workspace({ f: `<a>${"x".repeat(size - 7)}</a><?Σ 12345678?>` });
    expect(xmlpipe("verify", { input: xmlpipe("stamp f").stdout }).status).toBe(0);
  }
});

test("UTF-16 and gzip stay as they are, and a legacy encoding becomes UTF-8 with a notice", () => {
  const big = utf16("\ufeff<a>é</a>").swap16();
  const { xmlpipe, read } = workspace({
    big,
    packed: gzipSync("<a/>"),
    latin: Buffer.from("<?xml version='1.0' encoding='ISO-8859-1'?><a>é</a>", "latin1"),
  });
  expect(["big", "packed", "latin"].map((name) => xmlpipe(["stamp", "-i", name]).stderr)).toEqual([
    "",
    "",
    expect.stringContaining("from iso-8859-1 to UTF-8"),
  ]);
  expect(read("big", null).subarray(0, big.length)).toEqual(big);
  expect(masked(gunzipSync(read("packed", null)).toString())).toBe("<a/><?Σ #?><?Σ2 #?>");
  expect(read("latin")).toContain("encoding='UTF-8'?><a>é</a>");
  expect(xmlpipe("verify big packed latin").status).toBe(0);
});

test("--set changes the root first", () => {
  const { xmlpipe } = workspace({ f: "<a x=' k=\"1\">' k = 'old' ><b k='1'/></a>" });
  const { stdout } = xmlpipe(["stamp", "f", "--set", "k=it's", "--set", "n=<\n"]);
  expect(masked(stdout)).toBe(
    "<a x=' k=\"1\">' k = 'it&apos;s' n=\"&lt;&#10;\" ><b k='1'/></a><?Σ #?><?Σ2 #?>",
  );
  expect([
    xmlpipe("verify", { input: stdout }).status,
    xmlpipe(["stamp", "f", "--set", "a b=1"]).status,
  ]).toEqual([0, 2]);
});

test.each([
  ["<a>]]<?Σ 1?>></a>", []],
  ["<a>x\r<?Σ 1?>\ny</a>", []],
  ["<!DOCTYPE a [<!ATTLIST a k NMTOKENS #IMPLIED>]><a/>", ["--set", "k= x  y"]],
  ['{"N":"a"}', ["--set", "xml:lang=en"]],
])("%j with %j is refused, since the result would not verify", (before, flags) => {
  const { xmlpipe, read } = workspace({ f: before });
  const { status, stderr } = xmlpipe(["stamp", "f", "-i", ...flags]);
  expect([status, read("f")]).toEqual([1, before]);
  expect(stderr).toContain("would not verify");
});

test("verify tells its outcomes apart", () => {
  const { xmlpipe } = workspace({
    wrong: "<r/><?Σ 1?>",
    none: "<r/>",
    early: "<?Σ 73?><r/>",
    right: "<r/><?Σ 73?>",
  });
  expect(xmlpipe("verify right wrong none early")).toMatchObject({
    status: 1,
    stdout:
      "right: OK, but it has only the weak Σ and no Σ2\nwrong: wrong stamp: Σ stored 1, computed 73\nnone: no stamp\nearly: there is content after the stamp, which it does not cover\n",
  });
  expect(JSON.parse(xmlpipe("verify --require-digest --json right").stdout)).toMatchObject({
    ok: false,
    status: "digest-missing",
  });
});

test.each(["xslt3", "xslt3-he"])(
  "the real %s refuses an edited export file, and runs it once it is stamped",
  (name) => {
    const { cwd, xmlpipe, read } = workspace();
    const saxon = createRequire(import.meta.url).resolve(name);
    const transform = () => run(process.execPath, [saxon, "-xsl:hello.sef.json", "-it"], { cwd });
    outputOf(
      process.execPath,
      [
        saxon,
        `-xsl:${join(ROOT, "packages/sef/test/fixtures/hello.xsl")}`,
        "-export:hello.sef.json",
        "-nogo",
      ],
      { cwd },
    );
    expect(xmlpipe("stamp hello.sef.json").stdout).toBe(read("hello.sef.json"));

    writeFileSync(
      join(cwd, "hello.sef.json"),
      read("hello.sef.json").replace('"val":"hello"', '"val":"changed"'),
    );
    const refused = transform();
    expect([
      refused.status > 0,
      refused.stdout.includes("changed"),
      xmlpipe("verify hello.sef.json").status,
    ]).toEqual([true, false, 1]);

    expect(xmlpipe("stamp hello.sef.json -i --set buildDateTime=2000-01-01T00:00:00Z").status).toBe(0);
    expect(JSON.parse(read("hello.sef.json")).buildDateTime).toBe("2000-01-01T00:00:00Z");
    expect(transform()).toMatchObject({ status: 0, stdout: expect.stringContaining(">changed</out>") });
  },
);

test("nothing is printed for a file that turns out to be ill-formed", () => {
  const { xmlpipe } = workspace({ f: `<a>${"<b/>".repeat(400_000)}</c>` });
  expect(xmlpipe("stamp f")).toMatchObject({ status: 1, stdout: "" });
});
