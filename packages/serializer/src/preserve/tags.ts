import { NamespaceMap, qualifiedName, type SourceText, type StartTag, XmlError } from "@x/receiver-core";
import { withinScope } from "../tag-writer.ts";
import { type Page, withoutMarks } from "./page.ts";
import { TagComposer, type TagSetting } from "./tag-composer.ts";
import { isEmptyTag, isSameTag, lastQuoteOf } from "./tag-model.ts";

const MAX_WARNINGS = 20;

/** Writes start and end tags. */
export class TagKeeper implements TagSetting {
  depth = 0;
  readonly page: Page;
  readonly checkReference: (name: string) => void;
  readonly #warn: (warning: XmlError) => void;
  readonly #warned = new Set<string>();
  /** For each open element: its source, its name unless its tag was copied, and its bindings as given and as written. */
  readonly #sources: (SourceText | undefined)[] = [];
  readonly #names: (string | undefined)[] = [];
  readonly #given: NamespaceMap[] = [NamespaceMap.EMPTY];
  readonly #written: NamespaceMap[] = [NamespaceMap.EMPTY];
  /** A tag that may turn out empty: one to copy, or the "/>" of one that has been written up to its bracket. */
  #undecided: SourceText | string | undefined;
  /** The latest tags of the input that new ones can take after. */
  #withAttributes: SourceText | undefined;
  #empty: SourceText | undefined;
  /** What has been read from those two. */
  #quote: '"' | "'" | undefined = '"';
  #spacesEmptyTags: boolean | undefined = false;

  constructor(page: Page, checkReference: (name: string) => void, warn: (warning: XmlError) => void) {
    this.page = page;
    this.checkReference = checkReference;
    this.#warn = warn;
  }

  /** The bindings that the output has at this point. */
  get scope(): NamespaceMap {
    return this.#written[this.depth];
  }

  /** Whether the content of the innermost element has in the output the bindings that it was read with. */
  get hasSourceScope(): boolean {
    return (this.#sources[this.depth - 1]?.value as StartTag | undefined)?.namespaces === this.scope;
  }

  quote(): '"' | "'" {
    this.#quote ??= lastQuoteOf(this.#withAttributes as SourceText);
    return this.#quote;
  }

  spacesEmptyTags(): boolean {
    this.#spacesEmptyTags ??= /[ \t]\/>$/.test((this.#empty as SourceText).toString());
    return this.#spacesEmptyTags;
  }

  start(given: StartTag): void {
    const { page } = this;
    const found = given.location?.source;
    const source = found?.kind === "start-tag" && found.expansion === undefined ? found : undefined;
    const outer = this.#written[this.depth];
    let [scope, name]: [NamespaceMap, string | undefined] = [given.namespaces, undefined];
    if (source !== undefined && source.outer === outer && page.isNative(source) && isSameTag(source, given)) {
      if (isEmptyTag(source)) this.#undecided = source;
      else page.copy(source);
    } else {
      const tag = withinScope(given, this.#given[this.depth], outer);
      [scope, name] = [tag.namespaces, qualifiedName(tag.name)];
      this.#compose(tag, source, outer);
    }
    if (source !== undefined && source.document === page.document) {
      if (given.attributes.length > 0) {
        this.#withAttributes = source;
        this.#quote = undefined;
      }
      if (isEmptyTag(source)) {
        this.#empty = source;
        this.#spacesEmptyTags = undefined;
      }
    }
    this.#sources[this.depth] = source;
    this.#names[this.depth++] = name;
    this.#given[this.depth] = given.namespaces;
    this.#written[this.depth] = scope;
  }

  beginContent(): void {
    const undecided = this.#undecided;
    if (undecided === undefined) return;
    this.#undecided = undefined;
    this.page.write(
      typeof undecided === "string" ? ">" : this.page.textOf(undecided).replace(/[ \t]*\/>$/, ">"),
    );
  }

  /** Gives the source of the end tag, if it has one. */
  end(): SourceText | undefined {
    const { page } = this;
    const [source, name, undecided] = [this.#sources[--this.depth], this.#names[this.depth], this.#undecided];
    const closing = source?.closing;
    this.#sources[this.depth] = this.#undecided = undefined;
    if (typeof undecided === "string") {
      page.replace(closing, undecided);
    } else if (undecided !== undefined) {
      page.copy(undecided);
      if (closing) page.copy(closing);
    } else if (
      closing !== undefined &&
      closing.end > closing.start &&
      (name === undefined || this.#keepsEnd(source as SourceText, name))
    ) {
      page.copy(closing);
    } else {
      const space = closing ? /[ \t\r\n]*(?=>$)/.exec(withoutMarks(page.textOf(closing)))?.[0] : "";
      page.replace(
        closing,
        `</${name ?? qualifiedName(((source as SourceText).value as StartTag).name)}${space ?? ""}>`,
      );
    }
    if (closing) page.follow(closing);
    return closing;
  }

  #keepsEnd(source: SourceText, name: string): boolean {
    return this.page.isNative(source) && name === qualifiedName((source.value as StartTag).name);
  }

  #compose(tag: StartTag, source: SourceText | undefined, outer: NamespaceMap): void {
    const { page } = this;
    if (source) page.follow(source);
    const composer = new TagComposer(tag, source, this);
    const space = composer.model?.space ?? (this.spacesEmptyTags() ? " " : "");
    const mayBeEmpty = source === undefined || isEmptyTag(source);
    page.replace(source, composer.compose(outer) + (mayBeEmpty ? "" : `${space}>`));
    if (mayBeEmpty) this.#undecided = `${space}/>`;
    if (page.hasOwnDocType) this.#warnOfDefaults(tag);
  }

  /** Only a change to the DOCTYPE could keep a default away. */
  #warnOfDefaults({ name, attributes, location }: StartTag): void {
    const element = qualifiedName(name);
    for (const attribute of this.page.document?.defaultsOf(element) ?? []) {
      if (/^xmlns(:|$)/.test(attribute) || attributes.some((it) => qualifiedName(it.name) === attribute))
        continue;
      const message = `<${element}> is written without ${attribute}, but the DOCTYPE gives it a default`;
      if (this.#warned.size >= MAX_WARNINGS || this.#warned.has(message)) continue;
      this.#warned.add(message);
      this.#warn(new XmlError("XML_DEFAULT_APPLIES", message, { location }));
    }
  }
}
