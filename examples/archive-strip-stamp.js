// Archives a document as it came, and publishes a stripped and stamped one, in a single pass.
// node archive-strip-stamp.js IN ARCHIVE OUT
import { createReadStream, createWriteStream } from "node:fs";
import { StampFilter } from "@x/checksum";
import { parse } from "@x/parser";
import { pipe } from "@x/receiver-core";
import { XmlSerializer } from "@x/serializer";
import { CommentStripper, WhitespaceStripper } from "@x/strip";
import { TeeOutputter } from "@x/tee";

const [input, archive, output] = process.argv.slice(2);

const pipeline = pipe(
  (next) => new TeeOutputter(new XmlSerializer(createWriteStream(archive)), next),
  (next) => new CommentStripper(next),
  (next) => new WhitespaceStripper(next),
  (next) => new StampFilter(next),
  new XmlSerializer(createWriteStream(output)),
);
await parse(createReadStream(input), pipeline, { systemId: input });
