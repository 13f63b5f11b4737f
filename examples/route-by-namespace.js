// Files each incoming document in a folder chosen by the namespace of its root.
// node route-by-namespace.js OUT_DIR FILE...
import { createReadStream, createWriteStream, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { parse } from "@x/parser";
import { XmlSerializer } from "@x/serializer";
import { Router } from "@x/valve";

const [outDir, ...files] = process.argv.slice(2);

for (const file of files) {
  const into = (folder) => () => {
    mkdirSync(join(outDir, folder), { recursive: true });
    return new XmlSerializer(createWriteStream(join(outDir, folder, basename(file))));
  };
  const router = new Router([
    { namespace: "urn:example:orders", create: into("orders") },
    { namespace: "urn:example:invoices", create: into("invoices") },
    { create: into("unknown") },
  ]);
  await parse(createReadStream(file), router, { systemId: file });
}
