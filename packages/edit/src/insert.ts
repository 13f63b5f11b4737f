import {
  asText,
  type Location,
  NamespaceMap,
  preservesSpace,
  type Receiver,
  type Stage,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import { ChildAdder } from "./children.ts";
import { Fragment, type ParserClass } from "./fragment.ts";
import { ItemEditor, type Leaf, unfit } from "./item-editor.ts";

const POSITIONS = ["last", "first", "before", "after"] as const;

/** What {@link insert} takes besides its fragment. */
export interface InsertOptions {
  /** `XmlParser` from `@x/parser`, to read the fragment with. */
  readonly parser: ParserClass;
  /** What prefixes mean that the document does not declare at that place. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** As the last child by default. */
  readonly position?: "last" | "first" | "before" | "after" | undefined;
}

type Position = (typeof POSITIONS)[number];

/** Adds XML to each top-level item, or beside it. Its prefixes mean what they do there. */
export function insert(xml: string, { parser, position = "last", namespaces = {} }: InsertOptions): Stage {
  if (!POSITIONS.includes(position))
    throw new XmlError("XML_BAD_OPTION", `\`position\` must be one of ${POSITIONS.join(", ")}`);
  if (typeof parser !== "function")
    throw new XmlError("XML_BAD_OPTION", "`parser` must be XmlParser from @x/parser");
  const fragment = new Fragment(asText(xml), parser, namespaces);
  return (next) => new Inserter(next, fragment, position);
}

class Inserter extends ItemEditor {
  readonly #fragment: Fragment;
  readonly #position: Position;
  /** What is left to do at the item's end: before its last event, and after. */
  #adder: ChildAdder | undefined;
  #follow: (() => void) | undefined;

  constructor(next: Receiver, fragment: Fragment, position: Position) {
    super(next);
    this.#fragment = fragment;
    this.#position = position;
  }

  protected enter(tag: StartTag | undefined, send: () => void): void {
    this.#adder = this.#follow = undefined;
    if (this.#position === "before" || this.#position === "after") {
      if (tag === undefined)
        throw unfit("nothing can stand beside a whole document; give the path of a part");
      this.#follow = this.#sendBeside(send, tag.location);
      return;
    }
    const reading = this.#fragment.in(tag?.namespaces ?? NamespaceMap.EMPTY, tag?.location);
    const { indentation, parentIndentation: outer } = this.surroundings;
    const isDeeper = outer !== undefined && indentation?.startsWith(outer) && indentation !== outer;
    this.inside = this.#adder = new ChildAdder(
      this.next,
      (out) => reading.send(out),
      this.#position === "first",
      {
        ownIndentation: indentation,
        unit: isDeeper ? indentation?.slice(outer.length) : undefined,
        mayAddSpace: tag !== undefined && !reading.hasText && !preservesSpace(tag, false),
      },
    );
    send();
  }

  protected leave(send: () => void): void {
    this.#adder?.finish();
    send();
    this.#follow?.();
  }

  protected editLeaf({ kind, location, send }: Leaf): void {
    if (kind === "attribute")
      throw unfit("nothing can be inserted at an attribute; match its element", location);
    if (this.#position === "first" || this.#position === "last")
      throw unfit(
        `${kind === "text" ? "text" : `a ${kind}`} has no children; insert before or after it`,
        location,
      );
    this.#sendBeside(send, location)?.();
  }

  /** Sends the item's start, and gives what is to follow its end. */
  #sendBeside(send: () => void, location: Location | undefined): (() => void) | undefined {
    const { namespaces, indentation } = this.surroundings;
    const reading = this.#fragment.in(namespaces, location);
    const breakLine = (): void => {
      if (indentation !== undefined && !reading.hasText) this.next.characters(`\n${indentation}`);
    };
    if (this.#position === "after") {
      send();
      return () => {
        breakLine();
        reading.send(this.next);
      };
    }
    reading.send(this.next);
    breakLine();
    send();
    return undefined;
  }
}
