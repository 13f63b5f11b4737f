import { type NodeName, qualifiedName, type StartTag } from "@x/receiver-core";
import type { ElementDeclaration, Type } from "../components.ts";
import type { ChildSymbol, ContentModel, ContentState } from "../content/content-model.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import { isSameName, keyOf } from "../names.ts";
import type { LongValue } from "./long-value.ts";
import type { Recovery } from "./recovery.ts";

/** What an element may hold. */
export const Content = { elements: 0, mixed: 1, text: 2, empty: 3, nil: 4, unchecked: 5 } as const;

/** So many runs of like-named children are listed before they are summed up by name. */
const MAX_RUNS = 64;
/** Children of further names have no position in a path. */
const MAX_NAMES = 1000;

/** An open element. Frames are used again, one for each depth. */
export class Frame {
  readonly parent: Frame | undefined;
  readonly depth: number;
  tag: StartTag;
  /** What it is in its parent's content model. */
  symbol: ChildSymbol | undefined = undefined;
  declaration: ElementDeclaration | undefined = undefined;
  type: Type | undefined = undefined;
  content: number = Content.unchecked;
  model: ContentModel | undefined = undefined;
  state: ContentState | undefined = undefined;
  /** After a child that did not fit. */
  recovery: Recovery | undefined = undefined;
  /** Set if its text is to be checked or kept. */
  textType: SimpleType | undefined = undefined;
  text = "";
  longValue: LongValue | undefined = undefined;
  /** Whether a field of a key needs its value. */
  isField = false;
  /** Whether it has been reported for holding what it cannot, which is said once. */
  isSpoilt = false;
  #child: Frame | undefined = undefined;
  // Positions matter only to errors, so they are noted cheaply and worked out late.
  #runs = 0;
  readonly #runNames: NodeName[] = [];
  readonly #runLengths: number[] = [];
  #earlier: Map<string, number> | undefined = undefined;

  constructor(parent: Frame | undefined, tag: StartTag) {
    this.parent = parent;
    this.depth = parent === undefined ? 0 : parent.depth + 1;
    this.tag = tag;
  }

  get hasChildren(): boolean {
    return this.#runs > 0;
  }

  /** Its name as it is written, for messages. */
  get label(): string {
    return `<${qualifiedName(this.tag.name)}>`;
  }

  get path(): string {
    let path = "";
    for (let frame: Frame | undefined = this; frame !== undefined; frame = frame.parent) {
      const { parent, symbol, tag } = frame;
      const position = parent === undefined ? 0 : parent.#countOf(tag.name);
      const isOneOfMany =
        position > 1 || (position === 1 && symbol !== undefined && parent?.model?.mayRepeat(symbol));
      path = `/${qualifiedName(tag.name)}${isOneOfMany ? `[${position}]` : ""}${path}`;
    }
    return path;
  }

  /** The children so far, as far as they are still listed. */
  get childNames(): NodeName[] {
    return this.#runNames.slice(0, this.#runs);
  }

  /** The frame of its next child. */
  enter(tag: StartTag): Frame {
    if (this.#runs > 0 && this.#runNames[this.#runs - 1] === tag.name) {
      this.#runLengths[this.#runs - 1]++;
    } else {
      if (this.#runs === MAX_RUNS) this.#sumRuns();
      this.#runNames[this.#runs] = tag.name;
      this.#runLengths[this.#runs++] = 1;
    }
    this.#child ??= new Frame(this, tag);
    const child = this.#child;
    child.tag = tag;
    child.symbol = child.declaration = child.type = child.model = child.state = undefined;
    child.recovery = child.textType = child.longValue = child.#earlier = undefined;
    child.content = Content.unchecked;
    child.text = "";
    child.isField = child.isSpoilt = false;
    child.#runs = 0;
    return child;
  }

  #sumRuns(): void {
    this.#earlier ??= new Map();
    for (const [i, name] of this.childNames.entries()) {
      const count = this.#earlier.get(keyOf(name));
      if (count !== undefined || this.#earlier.size < MAX_NAMES)
        this.#earlier.set(keyOf(name), (count ?? 0) + this.#runLengths[i]);
    }
    this.#runs = 0;
  }

  /** 0 if it is not known. */
  #countOf(name: NodeName): number {
    const earlier = this.#earlier?.get(keyOf(name));
    if (earlier === undefined && this.#earlier?.size === MAX_NAMES) return 0;
    return this.childNames.reduce(
      (sum, other, i) => sum + (isSameName(other, name) ? this.#runLengths[i] : 0),
      earlier ?? 0,
    );
  }
}
