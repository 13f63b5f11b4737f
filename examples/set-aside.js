// Converts each order, and sets aside those that fail instead of giving up on the file.
// node set-aside.js IN GOOD REJECTED
import { createReadStream, createWriteStream } from "node:fs";
import { Outputter } from "@x/outputter";
import { xmlSource } from "@x/parser";
import { getAttribute } from "@x/receiver-core";
import { records } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { childText, element } from "@x/tree";

const [input, ...paths] = process.argv.slice(2);
const [good, rejected] = paths.map((path) => new Outputter(new XmlSerializer(createWriteStream(path))));

function convert(order) {
  const total = childText(order, "total");
  if (Number.isNaN(Number(total))) throw new Error(`"${total}" is not an amount`);
  return element("payment", { order: getAttribute(order, "id") }, Math.round(total * 100));
}

for (const out of [good, rejected]) {
  out.open();
  out.startDocument();
  out.startElement("batch");
}
for await (const order of records(xmlSource(createReadStream(input), { systemId: input }), "order")) {
  try {
    good.append(convert(order));
  } catch (error) {
    rejected.append(element("failed", { reason: error.message }, order));
  }
  await Promise.all([good.drain(), rejected.drain()]);
}
for (const out of [good, rejected]) {
  out.endElement();
  out.endDocument();
  out.close();
  await out.drain();
}
