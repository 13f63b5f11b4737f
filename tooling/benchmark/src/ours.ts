import { CheckSumFilter } from "@x/checksum";
import { ObjectReceiver } from "@x/convert";
import { XmlParser, xmlSource } from "@x/parser";
import { type Location, ProxyReceiver, pipe, type Receiver, Sink, type StartTag } from "@x/receiver-core";
import { records, SelectFilter } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { type Contender, FIELDS, type Tally, tallyStrings } from "./tally.ts";

class Consumer extends Sink {
  readonly #tally: Tally;

  constructor(tally: Tally) {
    super();
    this.#tally = tally;
  }

  override startElement(tag: StartTag): void {
    this.#tally.elements++;
    for (const { value } of tag.attributes) this.#tally.characters += value.length;
  }

  override characters(text: string): void {
    this.#tally.characters += text.length;
  }
}

// Five classes, because one class five times would hide the cost of calls that see many shapes.
class ElementCounter extends ProxyReceiver {
  count = 0;

  override startElement(tag: StartTag): void {
    this.count++;
    this.next.startElement(tag);
  }
}

class TextMeter extends ProxyReceiver {
  length = 0;

  override characters(text: string, location?: Location, properties?: number): void {
    this.length += text.length;
    this.next.characters(text, location, properties);
  }
}

class DepthGauge extends ProxyReceiver {
  depth = 0;

  override startElement(tag: StartTag): void {
    this.depth++;
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.depth--;
    this.next.endElement();
  }
}

class CommentCounter extends ProxyReceiver {
  count = 0;

  override comment(text: string, location?: Location, properties?: number): void {
    this.count++;
    this.next.comment(text, location, properties);
  }
}

class Bystander extends ProxyReceiver {}

const FILTERS = [ElementCounter, TextMeter, DepthGauge, CommentCounter, Bystander];

function feed(chunks: readonly Uint8Array[], receiver: Receiver): void {
  const parser = new XmlParser(receiver);
  for (const chunk of chunks) parser.write(chunk);
  parser.end();
}

export const OURS: Readonly<Record<string, Contender>> = {
  xmlpipe: (chunks, tally) => feed(chunks, new Consumer(tally)),
  "xmlpipe with Σ and Σ2"(chunks, tally) {
    const filter = new CheckSumFilter(new Consumer(tally));
    feed(chunks, filter);
    filter.getDigest();
  },
  "xmlpipe with a filter and the serializer"(chunks, tally) {
    const counter = new ElementCounter(
      new XmlSerializer((bytes) => {
        tally.characters += bytes.length;
      }),
    );
    feed(chunks, counter);
    tally.elements = counter.count;
  },
  "xmlpipe with the serializer"(chunks, tally) {
    feed(
      chunks,
      new XmlSerializer((bytes) => {
        tally.characters += bytes.length;
      }),
    );
  },
  "xmlpipe, Σ and Σ2 alone"(chunks) {
    const filter = new CheckSumFilter(new Sink());
    feed(chunks, filter);
    filter.getDigest();
  },
  "xmlpipe, checking alone": (chunks) => feed(chunks, new Sink()),
  "xmlpipe to objects"(chunks, tally) {
    const objects: unknown[] = [];
    feed(chunks, new ObjectReceiver((object) => objects.push(object)));
    return () => tallyStrings(objects, tally);
  },
  "xmlpipe to objects, record by record"(chunks, tally) {
    const read = (onRecord: (record: unknown) => void): void =>
      feed(chunks, new SelectFilter(new ObjectReceiver(onRecord), "/*/*"));
    read(() => {});
    return () => read((record) => tallyStrings(record, tally));
  },
  async "xmlpipe's records"(chunks, tally) {
    const found: unknown[] = [];
    for await (const record of records(xmlSource(chunks), "character", { fields: FIELDS }))
      found.push(record);
    return () => tallyStrings(found, tally);
  },
  "xmlpipe with five filters"(chunks, tally) {
    feed(chunks, pipe(...FILTERS.map((Filter) => (next: Receiver) => new Filter(next)), new Consumer(tally)));
  },
};
