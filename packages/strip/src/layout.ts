import {
  asText,
  isWhitespace,
  type Location,
  type NamespaceMap,
  preservesSpace,
  qualifiedName,
  type Receiver,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { Backlog, type Call } from "./backlog.ts";

/** Before its first child an element cannot be taken as laid out, so there it may hold this much at any limit. */
const LEAST_LEAD = 16 * 1024 * 1024;
/** What a held event counts for there, besides its text. */
const ENTRY_SIZE = 32;

/** An open element that may be laid out. */
interface Candidate {
  readonly tag: StartTag;
  /** The position after its start tag. */
  readonly start: number;
  hasChild: boolean;
}

/** Decides which elements are laid out, and passes events on as soon as it is known what to drop before them. */
export class Layout {
  readonly #backlog: Backlog;
  readonly #lookahead: number;
  /** The open elements are the candidates, and inside them `#keptDepth` that keep their text. */
  readonly #candidates: Candidate[] = [];
  #keptDepth = 0;
  /** The bindings of each open element. */
  readonly #scopes: NamespaceMap[] = [];
  /** The innermost candidate's open run: empty, blank on one line, or blank with a line feed. */
  #run: "empty" | "inline" | "broken" = "empty";
  /** About how many characters the stream has had, counted so that cuts and CDATA make no difference. */
  #position = 0;
  #nextRelease = 0;
  /** How much is held since the last start tag. */
  #lead = 0;

  constructor(next: Receiver, lookahead: number) {
    this.#backlog = new Backlog(next);
    this.#lookahead = lookahead;
  }

  get isInElement(): boolean {
    return this.#scopes.length > 0;
  }

  startElement(tag: StartTag): void {
    this.#endRun(tag.location);
    const parent = this.#current();
    if (parent !== undefined) parent.hasChild = true;
    this.#lead = 0;
    this.pass(["startElement", tag], sizeOf(tag, this.#scopes.at(-1) ?? tag.namespaces));
    this.#scopes.push(tag.namespaces);
    if (this.#keptDepth > 0 || preservesSpace(tag, false)) this.#keptDepth++;
    else this.#candidates.push({ tag, start: this.#position, hasChild: false });
  }

  endElement(): void {
    this.#endRun(undefined);
    if (this.#current()?.hasChild === false) this.keepText(undefined);
    if (this.#keptDepth > 0) {
      this.#keptDepth--;
    } else {
      this.#candidates.pop();
      this.#releaseIfSettled();
    }
    this.#scopes.pop();
    this.pass(["endElement"], 1);
  }

  characters(text: string, location: Location | undefined, properties: number | undefined): void {
    const element = this.#current();
    if (element === undefined) {
      this.pass(["characters", text, location, properties], text.length);
    } else if (!isWhitespace(text)) {
      this.keepText(location, element.hasChild ? text.search(/[^ \t\r\n]/) : 0);
      this.pass(["characters", text, location, properties], text.length);
    } else if (text !== "") {
      this.#run = this.#run === "broken" || text.includes("\n") ? "broken" : "inline";
      const isDropped = this.#isTakenAsLaidOut(element);
      const isNew = !isDropped && this.#backlog.holdBlank(text, location, properties, this.#position);
      this.#advance(text.length, isNew);
    }
  }

  /** Takes an event that has no bearing on the layout. */
  pass(call: Call, size: number): void {
    this.#backlog.send(call, this.#position);
    this.#advance(size, true);
  }

  /**
   * The innermost element is not laid out, and so nothing in it is.
   * @param blanks How much white space that has not been counted comes before what shows it.
   */
  keepText(location: Location | undefined, blanks = 0): void {
    const element = this.#current();
    if (element === undefined) return;
    if (this.#isTakenAsLaidOut(element, blanks)) {
      throw limitError(
        element,
        `holds text after over ${this.#lookahead} characters were taken as laid out`,
        location,
      );
    }
    this.#candidates.pop();
    this.#keptDepth = 1;
    this.#run = "empty";
    this.#backlog.keepFrom(element.start);
    this.#releaseIfSettled();
  }

  /** Passes on whatever elements that never ended have held back. */
  finish(): void {
    this.#backlog.keepFrom(0);
  }

  #current(): Candidate | undefined {
    return this.#keptDepth > 0 ? undefined : this.#candidates.at(-1);
  }

  /** If this holds for an element, it does for its ancestors. */
  #isTakenAsLaidOut({ start, hasChild }: Candidate, blanks = 0): boolean {
    return hasChild && this.#position + blanks - start > this.#lookahead;
  }

  #endRun(location: Location | undefined): void {
    if (this.#run === "inline") this.keepText(location);
    this.#run = "empty";
  }

  #releaseIfSettled(): void {
    const innermost = this.#candidates.at(-1);
    if (innermost === undefined || this.#isTakenAsLaidOut(innermost)) this.#backlog.releaseBefore(Infinity);
  }

  #advance(size: number, isEntry: boolean): void {
    this.#position += size;
    if (this.#backlog.isEmpty) return;
    const element = this.#current();
    if (element?.hasChild === false) {
      this.#lead += size + (isEntry ? ENTRY_SIZE : 0);
      if (this.#lead > Math.max(this.#lookahead, LEAST_LEAD))
        throw limitError(element, "starts with too much white space and comment to hold", undefined);
    }
    // In batches: trailing the source event by event would make each namespace lookup travel far.
    if (this.#position < this.#nextRelease) return;
    this.#nextRelease = this.#position + this.#lookahead / 2;
    const undecided = this.#candidates.findLastIndex((candidate) => this.#isTakenAsLaidOut(candidate)) + 1;
    this.#backlog.releaseBefore(this.#candidates[undecided]?.start ?? Infinity);
  }
}

/** No more than the tag takes to write. */
function sizeOf({ name, attributes, namespaces }: StartTag, outer: NamespaceMap): number {
  let size = name.localName.length + 2;
  for (let i = 0; i < attributes.length; i++)
    size +=
      attributes[i].name.localName.length + asText(attributes[i].value, "an attribute value").length + 4;
  if (namespaces !== outer)
    for (const { prefix, uri } of namespaces.declarationsSince(outer)) size += prefix.length + uri.length;
  return size;
}

function limitError({ tag }: Candidate, problem: string, location: Location | undefined): XmlError {
  const message = `<${qualifiedName(tag.name)}> ${problem}; raise \`indentLookahead\``;
  return new XmlError("XML_INDENT_LIMIT", message, { location });
}
