import {
  type DocType,
  type Location,
  ProxyReceiver,
  type Receiver,
  ReceiverOption,
  Sink,
  type SourceDocument,
  type SourceText,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { CheckSumFilter, type CheckSumOptions } from "./checksum-filter.ts";
import { SIGMA, SIGMA2 } from "./stamps.ts";

/** A comment or instruction after the root. */
interface Trailer {
  readonly source: SourceText | undefined;
  /** The target of a stamp, which is sent anew; or else what sends the node. */
  readonly content: string | (() => void);
}

/**
 * Renews a document's stamps where they stand, adds missing ones at its very end, and removes those that do not follow
 * the root. It goes between a parser and a serializer with `preserve`, and then no other byte changes.
 */
export class StampRenewer extends ProxyReceiver {
  readonly #checksum: CheckSumFilter;
  readonly #oldTargets = new Set<string>();
  /** Only the end tells whether Σ is to stand alone, so what follows the root waits from its first stamp on. */
  #trailers: Trailer[] = [];
  #document: SourceDocument | undefined;
  #depth = 0;
  #hasRoot = false;
  /** The end of the text before the stamps that have just been removed, as it was written; and the first of them. */
  #textEnd = "";
  #removed: SourceText | undefined;
  #lastText: SourceText | undefined;

  constructor(next: Receiver, options: CheckSumOptions = {}) {
    super(next);
    this.#checksum = new CheckSumFilter(new Sink(), options);
  }

  override open(): void {
    this.#depth = 0;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#document = this.getPipelineConfiguration().getSourceDocument?.();
    if (this.#document === undefined)
      throw new XmlError(
        "XML_BAD_CALL",
        "a StampRenewer needs a parser with `preserve`; elsewhere use a StampFilter",
      );
    this.#checksum.open();
    this.#oldTargets.clear();
    this.#trailers = [];
    this.#hasRoot = false;
    this.#endText();
    this.next.startDocument(properties);
  }

  override docType(docType: DocType, location?: Location, properties?: number): void {
    this.#beforeMarkup(location);
    this.next.docType(docType, location, properties);
  }

  override startElement(tag: StartTag): void {
    this.#beforeMarkup(tag.location);
    this.#hasRoot = true;
    this.#depth++;
    this.#checksum.startElement(tag);
    this.next.startElement(tag);
  }

  override endElement(): void {
    this.#endText();
    this.#depth--;
    this.#checksum.endElement();
    this.next.endElement();
  }

  override characters(text: string, location?: Location, properties?: number): void {
    if (this.#removed && location?.source) this.#refuseJoin(location.source, this.#removed);
    this.#lastText = location?.source;
    this.#checksum.characters(text);
    this.next.characters(text, location, properties);
  }

  override entityReference(name: string, location?: Location): void {
    this.#checksum.entityReference(name, location);
  }

  override comment(text: string, location?: Location, properties?: number): void {
    this.#checksum.comment(text);
    this.#pass(location, () => this.next.comment(text, location, properties));
  }

  override processingInstruction(
    target: string,
    data: string,
    location?: Location,
    properties?: number,
  ): void {
    if (target !== SIGMA && target !== SIGMA2) {
      this.#checksum.processingInstruction(target, data);
      this.#pass(location, () => this.next.processingInstruction(target, data, location, properties));
      return;
    }
    const source = location?.source;
    if (source?.expansion)
      throw new XmlError("XML_BAD_STAMP", "this entity holds an old stamp; remove it from the entity", {
        location,
      });
    this.#oldTargets.add(target);
    if (this.#depth > 0) {
      if (this.#lastText) this.#textEnd = (this.#textEnd + this.#lastText.toString()).slice(-2);
      this.#lastText = undefined;
      this.#removed ??= source;
    } else if (this.#hasRoot) {
      this.#trailers.push({ source, content: target });
    } else {
      this.#space(source?.gapBefore);
    }
  }

  override endDocument(): void {
    const { sigma, sigma2 } = this.#checksum.getStamps(
      this.#oldTargets.has(SIGMA) && !this.#oldTargets.has(SIGMA2),
    );
    const stamps = new Map([[SIGMA, sigma]]);
    if (sigma2 !== undefined) stamps.set(SIGMA2, sigma2);
    const trailers = this.#trailers.splice(0);
    const missing = [...stamps.keys()].filter(
      (target) => !trailers.some(({ content }) => content === target),
    );
    for (const { source, content } of trailers) {
      this.#space(source?.gapBefore);
      // Σ goes before Σ2, so it cannot be added at the end if Σ2 is there.
      if (missing[0] === SIGMA) {
        this.next.processingInstruction(missing.shift() as string, sigma);
        this.#space("");
      }
      if (typeof content === "function") content();
      else this.next.processingInstruction(content, stamps.get(content) + spaceAtEnd(source), source);
    }
    const lastGap = this.#document?.lastGap ?? "";
    this.#space(lastGap);
    for (const target of missing) {
      this.next.processingInstruction(target, stamps.get(target) as string);
      this.#space(/\r\n$|[\r\n]$/.exec(lastGap.slice(-2))?.[0]);
    }
    this.next.endDocument();
  }

  #pass(location: Location | undefined, send: () => void): void {
    if (this.#trailers.length > 0) {
      this.#trailers.push({ source: location?.source, content: send });
      return;
    }
    this.#beforeMarkup(location);
    send();
  }

  /** Outside the root, all white space is sent, since the serializer would take a removed stamp's line away. */
  #beforeMarkup(location: Location | undefined): void {
    this.#endText();
    if (this.#depth === 0) this.#space(location?.source?.gapBefore);
  }

  #space(gap = ""): void {
    this.next.characters(gap.replace(/[^ \t\r\n]/g, ""), undefined, ReceiverOption.DISABLE_ESCAPING);
  }

  #endText(): void {
    this.#textEnd = "";
    this.#removed = this.#lastText = undefined;
  }

  #refuseJoin(text: SourceText, location: Location): void {
    const [before, after] = [this.#textEnd, text.toString().slice(0, 2)];
    if (!(before + after).includes("]]>") && !(before.endsWith("\r") && after[0] === "\n")) return;
    const message =
      "without this stamp the text around it joins, and would not verify; remove the stamp by hand";
    throw new XmlError("XML_BAD_STAMP", message, { location });
  }
}

/** The white space between an instruction's data and its end. */
function spaceAtEnd(source: SourceText | undefined): string {
  const text = (source?.value ?? "") as string;
  const data = text.slice(text.indexOf(" ") + 1);
  return data.slice(data.trimEnd().length).replace(/[^ \t\n]/g, "");
}
