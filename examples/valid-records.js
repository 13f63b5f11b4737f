// Keeps the valid records where they are, and sets the others aside with their errors.
// node valid-records.js SCHEMA PATH IN VALID REJECTED
import { createReadStream, createWriteStream } from "node:fs";
import { pathToFileURL } from "node:url";
import { Outputter } from "@x/outputter";
import { parse, xmlSource } from "@x/parser";
import { pipe } from "@x/receiver-core";
import { within } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { element, mapNodes } from "@x/tree";
import { compileSchema, SchemaValidator } from "@x/xsd";

const [xsd, path, input, validPath, rejectedPath] = process.argv.slice(2);
const schema = await compileSchema([pathToFileURL(xsd)], { load: (url) => xmlSource(createReadStream(url)) });
const rejected = new Outputter(new XmlSerializer(createWriteStream(rejectedPath)));

/** The validator has seen the whole record by the time that `mapNodes` has it. */
function sortOut(next) {
  const errors = [];
  const onError = ({ code, message, location }) =>
    errors.push(element("error", { code, line: location.line }, message));
  const keepIfValid = mapNodes(async (record) => {
    if (errors.length === 0) return record;
    rejected.append(element("rejected", {}, errors, record));
    await rejected.drain();
    return [];
  });
  return new SchemaValidator(keepIfValid(next), schema, { onError });
}

rejected.open();
rejected.startDocument();
rejected.startElement("rejects");
await parse(
  createReadStream(input),
  pipe(within(path, sortOut), new XmlSerializer(createWriteStream(validPath))),
  { systemId: input },
);
rejected.endElement();
rejected.endDocument();
rejected.close();
await rejected.drain();
