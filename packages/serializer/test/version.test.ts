import { parse } from "@x/parser";
import { ProxyReceiver, pipe } from "@x/receiver-core";
import { SelectFilter, within } from "@x/select";
import { StringSerializer } from "@x/serializer";
import { mapNodes, withContent } from "@x/tree";
import { expect, test } from "vitest";

const HEAD = '<?xml version="1.1" encoding="UTF-8"?>\n';

async function written(input, options = {}, stage = (next) => new ProxyReceiver(next)) {
  const out = new StringSerializer(options);
  await parse(input, pipe(stage, out), options);
  return out.toString();
}

test("XML 1.1 may refer to control characters, and is written back as 1.1", async () => {
  expect(await written(`${HEAD}<a k='&#1;&lt;"'>&#27;[0m&amp;\x85<![CDATA[x\u2028y]]></a>`)).toBe(
    `${HEAD}<a k="&#x1;&lt;&quot;">&#x1B;[0m&amp;&#x85;<![CDATA[x]]>&#x2028;<![CDATA[y]]></a>\n`,
  );
});

test.each([`${HEAD}<a>&#0;</a>`, `${HEAD}<a>\x1b</a>`, "<?xml version='1.2'?><a>&#27;</a>"])(
  "%j is still refused",
  async (input) => {
    await expect(written(input)).rejects.toMatchObject({ code: "XML_BAD_CHARACTER" });
  },
);

test("each document of a stream has its own version", async () => {
  const input = `${HEAD}<a>\x85</a><a>\x85</a>`;
  expect(await written(input, { multipleDocuments: true, declaration: false })).toBe(
    "<a>&#x85;</a>\n<a>\x85</a>\n",
  );
  await expect(written(`${HEAD}<a/><a>&#1;</a>`, { multipleDocuments: true })).rejects.toThrow("&#1;");
});

test("under preserve, old references keep their spelling and new ones are made", async () => {
  const edit = within(
    "b",
    mapNodes((b) => withContent(b, "\x07")),
  );
  expect(await written(`${HEAD}<a k='&#1;'>&#27;<b/></a>`, { preserve: true }, edit)).toBe(
    `${HEAD}<a k='&#1;'>&#27;<b>&#x7;</b></a>`,
  );
});

test("outside its document a control character is refused, unless references are asked for", async () => {
  const [input, select] = [`${HEAD}<a>&#27;\x85</a>`, (next) => new SelectFilter(next, "a")];
  await expect(written(input, {}, select)).rejects.toMatchObject({ code: "SERE0006" });
  expect(await written(input, { referToControls: true }, select)).toBe("<a>&#x1B;\x85</a>\n");
});

test("an entity of XML 1.1 may refer to a control character too", async () => {
  expect(await written(`${HEAD}<!DOCTYPE a [<!ENTITY e "&#27;">]><a k="&e;">&e;</a>`)).toContain(
    '<a k="&#x1B;">&#x1B;</a>',
  );
});
