import { StampRenewer } from "@x/checksum";
import { parse } from "@x/parser";
import { Sink } from "@x/receiver-core";
import { StringSerializer } from "@x/serializer";
import { expect, test } from "vitest";

async function renewed(input, options) {
  const out = new StringSerializer({ preserve: true });
  await parse(input, new StampRenewer(out), { preserve: true, ...options });
  return out.toString();
}

test("stamps are renewed where they stand, and the white space around a removed one stays", async () => {
  expect(await renewed("<?Σ 0?>\r\n <r/>\r<?Σ\t0 ?>\n<!--z-->")).toBe("\r\n <r/>\r<?Σ\t73 ?>\n<!--z-->");
});

test("each of several documents gets its own", async () => {
  expect(await renewed("<r/><?Σ 0?>\n<r><?Σ 1?></r>\n", { multipleDocuments: true })).toMatch(
    /^<r\/><\?Σ 73\?>\n<r><\/r>\s*<\?Σ 73\?>\n$/,
  );
});

test("it refuses a stamp inside an entity, and a parser without preserve", async () => {
  await expect(renewed("<!DOCTYPE r [<!ENTITY e '<?Σ 1?>'>]><r>&e;</r>")).rejects.toThrow(
    "this entity holds",
  );
  await expect(parse("<r/>", new StampRenewer(new Sink()))).rejects.toMatchObject({ code: "XML_BAD_CALL" });
});
