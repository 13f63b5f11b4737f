// Converts each order, and sets aside those that fail midway instead of leaving half of them in the output.
// node set-aside.js IN GOOD REJECTED
import { createReadStream, createWriteStream } from "node:fs";
import { attempt } from "@x/event-buffer";
import { Outputter } from "@x/outputter";
import { parse } from "@x/parser";
import { getAttribute, stringValue } from "@x/receiver-core";
import { SelectFilter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { TreeBuilder } from "@x/tree";

const [input, ...paths] = process.argv.slice(2);
const [good, rejected] = paths.map((path) => new Outputter(new XmlSerializer(createWriteStream(path))));

function convert(order, destination) {
  const out = new Outputter(destination);
  out.startElement("payment");
  out.attribute("order", getAttribute(order, "id"));
  out.startContent();
  const total = stringValue(order.children.find((child) => child.name?.localName === "total"));
  if (Number.isNaN(Number(total))) throw new Error(`"${total}" is not an amount`);
  out.append(Math.round(total * 100));
  out.endElement();
}

function setAside(order, error) {
  rejected.startElement("failed");
  rejected.attribute("reason", error.message);
  rejected.append(order);
  rejected.endElement();
}

class Orders extends TreeBuilder {
  constructor() {
    super((order) =>
      attempt(
        good,
        (out) => convert(order, out),
        (_out, error) => setAside(order, error),
      ),
    );
  }

  async drain() {
    await Promise.all([good.drain(), rejected.drain()]);
  }
}

for (const out of [good, rejected]) {
  out.open();
  out.startDocument();
  out.startElement("batch");
}
await parse(createReadStream(input), new SelectFilter(new Orders(), "order"), { systemId: input });
for (const out of [good, rejected]) {
  out.endElement();
  out.endDocument();
  out.close();
  await out.drain();
}
