// Takes uploads and serves downloads of any size. A bad upload gets an answer, and a client may leave at any time.
// node server.js FILE [PORT]: POST / gives the digest of a document, and GET / gives FILE without its comments.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { Canonicalizer } from "@x/c14n";
import { parse } from "@x/parser";
import { XmlError } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { CommentStripper } from "@x/strip";

async function upload(request, response) {
  const hash = createHash("sha256");
  await parse(request, new Canonicalizer((bytes) => hash.update(bytes)));
  response.end(`${hash.digest("hex")}\n`);
}

async function download(file, response) {
  response.setHeader("content-type", "application/xml");
  // With `end: false`, a failure before the first byte leaves the response to us.
  await parse(createReadStream(file), new CommentStripper(new XmlSerializer(response, { end: false })));
  response.end();
}

export async function handle(file, request, response) {
  const isUpload = request.method === "POST";
  try {
    await (isUpload ? upload(request, response) : download(file, response));
  } catch (error) {
    // Once a download has begun, only cutting it off tells the client that it is not whole.
    if (response.headersSent) return response.destroy();
    const isClientsFault = isUpload && error instanceof XmlError;
    response.writeHead(isClientsFault ? 400 : 500, { "content-type": "text/plain; charset=utf-8" });
    response.end(isClientsFault ? `${error}\n` : "The request failed.\n");
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [file, port = 8080] = process.argv.slice(2);
  const server = createServer((request, response) => handle(file, request, response));
  server.listen(Number(port), "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
}
