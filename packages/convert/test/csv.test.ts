import { CsvTable, writeCsv } from "@x/convert";
import { parse } from "@x/parser";
import { SelectFilter } from "@x/select";
import { parse as parseCsv } from "csv-parse/sync";
import fc from "fast-check";
import { errorOf } from "test-helpers";
import { expect, test } from "vitest";
import { collector } from "./collector.ts";

async function written(write, options) {
  const [out, warnings] = [collector(), []];
  await write(out.write, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { text: out.text(), codes: warnings.map(({ code }) => code), messages: warnings.join("\n") };
}

const rowsOf = (records, options) => written((out, all) => writeCsv(records, out, all), options);

const tableOf = (content, path = "/r/*", options = {}) =>
  written(async (out, all) => {
    const table = new CsvTable(all);
    await parse(`<r>${content}</r>`, new SelectFilter(table, path));
    await table.writeTo(out);
  }, options);

test.each([
  [
    '<i Id="1"><misc><grade>8</grade></misc><price unit="kg">2</price></i>',
    "Id,misc/grade,price,price/@unit\n1,8,2,kg\n",
  ],
  ['<i/><i a="1"/><i b="x&#10;y"/><i><c/></i>', 'a,b,c\n,,\n1,,\n,"x\ny",\n,,\n'],
  ['<i k="1">\n  <m k="2">\n    <a>x</a>\n  </m>\n</i><i k="3">\n</i>', "k,m/@k,m/a\n1,2,x\n3,,\n"],
  ['<i id="1"><id>2</id></i>', "./@id,id\n1,2\n"],
  ["<i>own <i>child</i></i>", "i,self::i\nchild,own child\n"],
  ["<i><p>a <b>bold</b> word</p></i>", "p/b,p\nbold,a bold word\n"],
  ['<t lang="en">x</t><u> </u>', "t,lang,u\nx,en,\n,, \n"],
  ["<i/><i>x</i><i/>", 'i\n""\nx\n""\n'],
  ["<i/><i/>", 'i\n""\n""\n'],
  ['<i xmlns:p="u" p:k="1"><p:a>2</p:a><__proto__>3</__proto__></i>', "p:k,p:a,__proto__\n1,2,3\n"],
  ["", ""],
])("the table of %j", async (content, text) => {
  expect(await tableOf(content)).toMatchObject({ text, codes: [] });
});

test.each([
  ["i/@k", 'k\n1\n""\n'],
  ["i/text()", 'text()\n"a,b"\n'],
  ["comment()", "comment()\nc\n"],
  ["count(i) div 20000000", "value\n0.0000001\n"],
])("the table of %s", async (path, text) => {
  expect((await tableOf('<i k="1">a,b</i><i k=""><!--c--></i>', path)).text).toBe(text);
});

test("repeated leaves share a cell, with a warning", async () => {
  const content = "<i><a>1</a><b/><a/><a>x|y</a></i>";
  expect(await tableOf(content)).toEqual({
    text: "a,b\n1||x|y,\n",
    codes: ["XML_CSV_REPEATS", "XML_CSV_SEPARATOR"],
    messages: expect.stringContaining("several values for a;"),
  });
  expect(await tableOf(content, "i", { listSeparator: "\n" })).toMatchObject({
    text: 'a,b\n"1\n\nx|y",\n',
    codes: ["XML_CSV_REPEATS"],
  });
});

test("a table keeps the whole records of every stream, and nothing of one that was cut", async () => {
  const [table, out] = [new CsvTable(), collector()];
  const read = (xml) => parse(xml, new SelectFilter(table, "i"));
  await expect(read('<r><i a="1"/><i><b>2</b><lost/>&')).rejects.toThrow();
  await read("<i><c>3</c><b>4</b></i>");
  await expect(read("<i><lost/>")).rejects.toThrow();
  await table.writeTo(out.write);
  expect(out.text()).toBe("a,c,b\n1,,\n,3,4\n");
});

test("a spool may be slow, and cut its bytes anywhere", async () => {
  const bytes = [];
  const spool = {
    write: (chunk) => new Promise(setImmediate).then(() => bytes.push(...chunk)),
    async *read() {
      for (const byte of bytes) yield Uint8Array.of(byte);
    },
  };
  expect((await tableOf('<i a="é"/><i b="ÿ"/>', "i", { spool, delimiter: "§", bom: true })).text).toBe(
    "\uFEFFa§b\né§\n§ÿ\n",
  );
});

test.each([
  ['<i a="" b=""/><i c=""/>', { maxColumns: 2 }, "XML_COLUMN_LIMIT"],
  [`<i>${"<long>".repeat(500)}${"</long>".repeat(500)}</i>`, { maxColumns: 2 }, "XML_COLUMN_LIMIT"],
  [`<i>${"x".repeat(100)}</i>`, { maxRecordSize: 99 }, "XML_BUFFER_LIMIT"],
  [
    `<i>${"<a>x".repeat(40)}${"y".repeat(500)}${"</a>".repeat(40)}</i>`,
    { maxRecordSize: 5000 },
    "XML_BUFFER_LIMIT",
  ],
])("a table has limits (%#)", async (content, options, code) => {
  await expect(tableOf(content, "/r/i", options)).rejects.toMatchObject({ code });
});

test.each(["=1+1", "+a", "-1-1", "@SUM(A1)", "\tx", "  =A1", "-", "-1e"])("%j stays text", async (v) => {
  expect(await rowsOf([{ [v]: v }])).toEqual({
    text: `'${v}\n'${v}\n`,
    codes: ["XML_CSV_FORMULA"],
    messages: expect.stringContaining("2 cells"),
  });
  expect(await rowsOf([{ v }], { allowFormulas: true })).toMatchObject({ text: `v\n${v}\n`, codes: [] });
});

test.each([
  ...["-2.5", "+7", "-.5", "-1.5E-3", " -1 ", "a=b", "'x"].map((text) => [text, text]),
  [-1e21, "-1000000000000000000000"],
  [1.25e-7, "0.000000125"],
  [1.2345678901234568e22, "12345678901234568000000"],
  [-0, "0"],
  [Number.NaN, "NaN"],
  [false, "false"],
  [10n, "10"],
  [null, '""'],
  [[], '""'],
  [["a", 1, null], "a|1|"],
  [new Date(0), "1970-01-01T00:00:00.000Z"],
  [{ a: 1 }, '"{""a"":1}"'],
])("the cell for %o is %s", async (v, cell) => {
  expect(await rowsOf([{ v }])).toMatchObject({ text: `v\n${cell}\n`, codes: [] });
});

test("columns choose and order the keys, and without them none is dropped", async () => {
  const records = [{ 1: "a" }, { 1: "b", 2: "c", other: "d" }];
  expect((await rowsOf(records, { columns: ["2", "1", "toString"] })).text).toBe("2,1,toString\n,a,\nc,b,\n");
  expect((await rowsOf(records, { columns: ["1"], heading: false, bom: true })).text).toBe("a\nb\n");
  expect((await rowsOf([], { columns: ["a"], bom: true })).text).toBe("\uFEFFa\n");
  await expect(rowsOf(records)).rejects.toThrow('has "2"');
  await expect(rowsOf(["text"])).rejects.toThrow("must be an object");
});

test.each([
  { delimiter: "" },
  { delimiter: ",," },
  { delimiter: '"' },
  { delimiter: "\n" },
  { listSeparator: "" },
])("%j is refused", (options) => {
  expect(errorOf(() => new CsvTable(options)).code).toBe("XML_BAD_OPTION");
});

test.each([",", "\t", "]"])("csv-parse reads back what was written with %j", async (delimiter) => {
  const cell = fc.string({ unit: fc.constantFrom(...'a,"\n\r\t] \\é\u{1F600}'), maxLength: 4 });
  const rows = fc.sample(fc.tuple(cell, cell, cell), { seed: 11, numRuns: 300 });
  const { text } = await rowsOf(rows, { delimiter, allowFormulas: true });
  expect(parseCsv(text, { delimiter, record_delimiter: ["\n", "\r"] })).toEqual([["0", "1", "2"], ...rows]);
});
