import { CheckSumFilter } from "@x/checksum";
import { writeCsv } from "@x/convert";
import { remove } from "@x/edit";
import { createTransformStream, parse, xmlSource } from "@x/parser";
import { Sink } from "@x/receiver-core";
import { records, within } from "@x/select";
import { StringSerializer, XmlSerializer } from "@x/serializer";
import { TeeOutputter } from "@x/tee";
import { compileSchema, SchemaValidator } from "@x/xsd";

/** Runs in the browser and in Node alike. */
export async function streamThrough(url) {
  const copy = new StringSerializer();
  const checksum = new CheckSumFilter(copy);
  const pipeline = createTransformStream((output) => new TeeOutputter(checksum, new XmlSerializer(output)));
  const reader = (await fetch(url)).body
    .pipeThrough(pipeline)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let text = "";
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) text += next.value;
  } catch (error) {
    return { error: String(error) };
  }
  return { ...checksum.getStamps(), text, copy: copy.toString() };
}

export async function validate(schemaUrl, url) {
  const schema = await compileSchema([schemaUrl], {
    load: async (file) => xmlSource((await fetch(file)).body),
  });
  const errors = [];
  await parse(
    (await fetch(url)).body,
    new SchemaValidator(new Sink(), schema, { onError: (error) => errors.push(String(error)) }),
  );
  return errors;
}

/** Jobs that decline, and how many WebAssembly modules have been started for them. */
export async function queryAndEdit(url) {
  let modules = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, parameters) {
      const instance = new Instance(...parameters);
      modules++;
      return instance;
    },
  });
  const body = async () => (await fetch(url)).body;
  let csv = "";
  const found = records(xmlSource(await body()), "i[20000]", { fields: { k: "@k", text: "." } });
  await writeCsv(found, (bytes) => {
    csv += new TextDecoder().decode(bytes);
  });
  const edited = new StringSerializer({ preserve: true });
  await parse(await body(), within("i[position() > 1]", remove())(edited), { preserve: true });
  await parse(await body(), new Sink());
  return { csv, edited: edited.toString(), modules };
}
