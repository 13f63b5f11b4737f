import {
  isNCName,
  isWhitespace,
  type Location,
  type NamespaceBinding,
  type NamespaceMap,
  qualifiedName,
  type Receiver,
  ReceiverOption,
  Sink,
  type StartTag,
  XmlError,
} from "@x/receiver-core";

/** What reads a fragment: `XmlParser` from `@x/parser`, which this package does not depend on. */
export type ParserClass = new (
  receiver: Receiver,
  options: { readonly preserve: boolean; readonly systemId: string },
) => { write(text: string): void; end(): void };

const WRAPPER = "fragment";
const MAX_SCOPES = 64;

/** The events of a fragment in one place. */
export class Reading extends Sink {
  /** Whether it has text beside its elements, so that white space around it would count. */
  hasText = false;
  readonly openNames: string[] = [];
  readonly #events: ((out: Receiver) => void)[] = [];

  send(out: Receiver): void {
    for (const event of this.#events) event(out);
  }

  override startElement(tag: StartTag): void {
    if (this.openNames.push(qualifiedName(tag.name)) > 1) this.#events.push((out) => out.startElement(tag));
  }

  override endElement(): void {
    this.openNames.pop();
    if (this.openNames.length > 0) this.#events.push((out) => out.endElement());
  }

  override characters(text: string, location?: Location, properties = 0): void {
    this.hasText ||=
      this.openNames.length === 1 && (!isWhitespace(text) || (properties & ReceiverOption.USE_CDATA) !== 0);
    this.#events.push((out) => out.characters(text, location, properties));
  }

  override comment(text: string, location?: Location): void {
    this.#events.push((out) => out.comment(text, location));
  }

  override processingInstruction(target: string, data: string, location?: Location): void {
    this.#events.push((out) => out.processingInstruction(target, data, location));
  }
}

/** XML that is to be inserted. Its names mean what they would where it goes, so it is read once for each scope. */
export class Fragment {
  readonly #text: string;
  readonly #parser: ParserClass;
  readonly #supplied: readonly NamespaceBinding[];
  readonly #readings = new Map<string, Reading>();
  #last: [NamespaceMap, Reading] | undefined;

  /** Refuses one that would be ill-formed anywhere. */
  constructor(text: string, parser: ParserClass, namespaces: Readonly<Record<string, string>>) {
    this.#text = text;
    this.#parser = parser;
    const prefixes = new Set(text.match(/(?<=[<\s])[\p{L}_][-.\p{L}\p{M}\p{N}_]*(?=:)/gu));
    const guessed = [...prefixes].filter((it) => !/^xml(ns)?$/.test(it) && isNCName(it));
    this.#supplied = guessed
      .filter((it) => Object.hasOwn(namespaces, it))
      .map((prefix) => ({ prefix, uri: namespaces[prefix] }));
    try {
      this.#read(guessed.map((prefix, i) => ` xmlns:${prefix}="urn:${i}"`).join(""));
    } catch (error) {
      throw new XmlError("XML_BAD_OPTION", `the fragment is ill-formed${(error as XmlError).message}`, {
        cause: error,
      });
    }
  }

  in(scope: NamespaceMap, location: Location | undefined): Reading {
    if (this.#last?.[0] === scope) return this.#last[1];
    const declarations = [...scope, ...this.#supplied.filter(({ prefix }) => scope.get(prefix) === undefined)]
      .map(
        ({ prefix, uri }) =>
          ` xmlns${prefix && `:${prefix}`}="${uri.replace(/[&<"\t\n\r]/g, (it) => `&#${it.charCodeAt(0)};`)}"`,
      )
      .join("");
    if (this.#readings.size >= MAX_SCOPES) this.#readings.clear();
    try {
      const reading = this.#readings.get(declarations) ?? this.#read(declarations);
      this.#readings.set(declarations, reading);
      this.#last = [scope, reading];
      return reading;
    } catch (error) {
      throw new XmlError("XML_BAD_EDIT", `the fragment does not fit here${(error as XmlError).message}`, {
        location,
        cause: error,
      });
    }
  }

  /** An error's message is to follow a sentence of the caller's. */
  #read(declarations: string): Reading {
    const reading = new Reading();
    const parser = new this.#parser(reading, { preserve: true, systemId: WRAPPER });
    // The fragment starts in the second line and column, whatever the declarations are.
    parser.write(`<${WRAPPER}${declarations}\n>`);
    try {
      parser.write(`${this.#text}</${WRAPPER}>`);
      parser.end();
      return reading;
    } catch (error) {
      if (error instanceof XmlError) error.message = this.#describe(error, reading);
      throw error;
    }
  }

  #describe({ code, message, location }: XmlError, { openNames }: Reading): string {
    const lines = this.#text.split(/\r\n?|\n/);
    const [line, column] = [location.line - 1, location.column - (location.line === 2 ? 1 : 0)];
    const isAtEnd =
      code === "XML_TRUNCATED" || (line >= lines.length && column > [...lines[lines.length - 1]].length);
    if (isAtEnd)
      return `: it ends inside ${code === "XML_MISMATCHED_TAG" ? `<${openNames.at(-1)}>` : "markup"}`;
    const isStray =
      openNames.length <= 1 && /^XML_(MISMATCHED_TAG|SECOND_ROOT|TEXT_OUTSIDE_ROOT)$/.test(code);
    // The parser's own places and options mean nothing to whoever typed the fragment.
    const cause = isStray
      ? "an end tag has no start tag"
      : message.replace(/ from line \d+, column \d+| \(`\w+` [^`]*$|, or read HTML.*/g, "");
    return `, at its ${lines.length > 1 ? `line ${line}, ` : ""}column ${column}: ${cause}`;
  }
}
