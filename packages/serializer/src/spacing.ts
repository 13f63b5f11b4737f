import { type Location, type SourceText, XmlError } from "@x/receiver-core";
import type { SerializerOptions } from "./options.ts";

/** Deeper levels are indented no further, or the output would grow with the square of the depth. */
const MAX_LEVELS = 100;

/** The white space that the input has between two pieces of markup. */
export class Gap {
  /** Counted up to two, which is a blank line. */
  lineEnds = 0;
  /** Its first piece, and where that is. */
  start = "";
  location: Location | undefined;

  add(text: string, location: Location | undefined): void {
    if (this.start === "") [this.start, this.location] = [text, location];
    const first = text.indexOf("\n");
    if (first >= 0) this.lineEnds += text.includes("\n", first + 1) ? 2 : 1;
  }
}

/** Says what white space takes the place of a gap in an element that is laid out. */
export class Spacing {
  readonly minifies: boolean;
  /** Whether the author's blank lines and the places of comments count, as they do under `preserve`. */
  readonly isFaithful: boolean;
  readonly #unit: string;

  constructor({ indent, minify = false, preserve = false }: SerializerOptions) {
    const width = indent === true ? 2 : indent === "tab" ? 1 : Number(indent ?? 0);
    if (!Number.isInteger(width) || width < 0)
      throw new XmlError("XML_BAD_OPTION", '`indent` must be a positive whole number, or "tab"');
    if (minify && indent) throw new XmlError("XML_BAD_OPTION", "`minify` and `indent` do not go together");
    this.#unit = (indent === "tab" ? "\t" : " ").repeat(width);
    this.minifies = minify;
    this.isFaithful = preserve;
  }

  /** @param endsLine Whether it is before a comment or instruction that stays at the end of its line. */
  replace(gap: Gap, depth: number, endsLine: boolean): string {
    if (this.minifies) return "";
    if (endsLine) return this.isFaithful ? gap.start : " ";
    return (
      (this.isFaithful && gap.lineEnds > 1 ? "\n\n" : "\n") + this.#unit.repeat(Math.min(depth, MAX_LEVELS))
    );
  }

  /** What is to stand before a node outside the root, unless that is what does. */
  outsideRoot({ gapBefore, document, index, kind }: SourceText): string | undefined {
    if (gapBefore === undefined) return undefined;
    const gap = new Gap();
    gap.add(gapBefore.replace(/\r\n?/g, "\n"), undefined);
    const isFirst = index === document.firstIndex && !document.head.includes("<");
    const endsLine = gap.lineEnds === 0 && gap.start !== "" && kind !== "start-tag" && kind !== "doctype";
    const wanted = isFirst ? "" : this.replace(gap, 0, endsLine);
    return wanted === gap.start ? undefined : wanted;
  }

  /** Whether a token has more to it than meets the events: a reference, an entity's markup or an empty CDATA section. */
  hidesText(source: SourceText | undefined): boolean {
    if (source === undefined || !this.isFaithful) return false;
    if (source.expansion !== undefined || source.lead < source.start) return true;
    // White space is its own spelling, but for its line ends.
    const isPlain = source.kind !== "text" || source.end - source.start === (source.value as string).length;
    return !isPlain && /[&<]/.test(source.toString());
  }
}
