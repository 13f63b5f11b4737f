import { execFileSync } from "node:child_process";
import { parse } from "@x/parser";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { expect, test } from "vitest";

test.each([
  ["IBM437", "Çα╬"],
  ["cp850", "Café Ø"],
  ["CSPCP852", "Łódź"],
  ["IBM855", "Ђурђевак"],
  ["csIBM866", "Щи"],
  ["MAC-CENTRALEUROPE", "Žluťoučký"],
  ["MacCyrillic", "Щи"],
])("what iconv writes as %s is read, and preserved", async (label, text) => {
  const input = execFileSync("iconv", ["-f", "UTF-8", "-t", label], {
    input: `<?xml version="1.0" encoding="${label}"?><a>${text}</a>`,
  });
  const [out, blocks] = [new StringSerializer({ declaration: false }), []];
  await parse(input, out);
  await parse(input, new XmlSerializer((block) => void blocks.push(block), { preserve: true }), {
    preserve: true,
  });
  expect([out.toString(), Buffer.concat(blocks)]).toEqual([`<a>${text}</a>\n`, input]);
});

test("a byte that a page lacks is an error, and so is a label that only looks like a page's", async () => {
  const reading = (label) =>
    parse(Buffer.from("<a>\xd5</a>", "latin1"), new StringSerializer(), { encoding: label });
  await expect(reading("cp857")).rejects.toMatchObject({ code: "XML_BAD_BYTES" });
  for (const label of ["cp500", "constructor"])
    await expect(reading(label)).rejects.toMatchObject({ code: "XML_UNKNOWN_ENCODING" });
});
