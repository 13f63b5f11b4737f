// Writes a sitemap of any size from data, at the pace of whoever reads it.
// node write-from-data.js COUNT
import { Outputter } from "@x/outputter";
import { XmlSerializer } from "@x/serializer";

const count = Number(process.argv[2]);
const out = new Outputter(new XmlSerializer(process.stdout));

out.open();
out.startDocument();
out.startElement("urlset");
out.namespace("", "http://www.sitemaps.org/schemas/sitemap/0.9");
for (let page = 1; page <= count; page++) {
  out.startElement("url");
  out.startElement("loc");
  out.characters(`https://example.com/?page=${page}&lang=en`);
  out.endElement();
  out.endElement();
  if (page % 1000 === 0) await out.drain();
}
out.endElement();
out.endDocument();
out.close();
await out.drain();
