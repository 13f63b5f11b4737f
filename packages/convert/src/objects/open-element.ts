import { isWhitespace, NamespaceMap, preservesSpace, type StartTag } from "@x/receiver-core";
import type { Key } from "./keys.ts";
import { joined, type Shape } from "./shapes.ts";

/** An element of a record that has not ended. It gathers text into runs, and tells indentation from content. */
export class OpenElement {
  readonly parent: OpenElement | undefined;
  readonly tag: StartTag;
  readonly key: Key;
  readonly #shape: Shape;
  readonly #preservesSpace: boolean;
  /** The record's finished elements whose indentation is content if text turns up around them. */
  readonly #undecided: Shape[];
  readonly #firstUndecided: number;
  #run = "";
  #isRunCdata = false;
  #hasChildren = false;
  #hasInstructions = false;
  #hasIndentation = false;
  /** Whether it holds CDATA, or text other than white space. */
  #hasText = false;
  #last: "text" | "element" | undefined;
  /** How many stretches of text, and of child elements, it has had. */
  #stretches = 0;

  constructor(parent: OpenElement | undefined, tag: StartTag, key: Key, shape: Shape) {
    this.parent = parent;
    this.tag = tag;
    this.key = key;
    this.#shape = shape;
    this.#preservesSpace = preservesSpace(tag, parent === undefined ? false : parent.#preservesSpace);
    this.#undecided = parent === undefined ? [] : parent.#undecided;
    this.#firstUndecided = this.#undecided.length;
  }

  get isEmpty(): boolean {
    return this.#stretches === 0;
  }

  /** Whether it has text on both sides of a child, or children on both sides of text. */
  get isInterleaved(): boolean {
    return this.#hasText && this.#stretches > 2;
  }

  addText(text: string, isCdata: boolean): void {
    if (isCdata !== this.#isRunCdata) this.#endRun(false);
    if (this.#last !== "text") this.#stretches++;
    this.#last = "text";
    this.#run = joined(this.#run, text);
    this.#isRunCdata = isCdata;
    this.#hasText ||= isCdata || !isWhitespace(text);
  }

  /** A comment ends a CDATA section, but no other run. */
  passComment(): void {
    if (this.#isRunCdata) this.#endRun(false);
  }

  addInstruction(target: string, data: string): void {
    this.#endRun(this.#hasChildren || this.#hasInstructions);
    this.#hasInstructions = true;
    this.#shape.addInstruction(target, data);
  }

  addChild(key: Key, value: unknown): void {
    this.#endRun(true);
    if (this.#last !== "element") this.#stretches++;
    this.#last = "element";
    this.#hasChildren = true;
    this.#shape.addChild(key, value);
  }

  /** Gives its value. */
  finish(): unknown {
    this.#endRun(this.#hasChildren);
    const value = this.#shape.finish(this.tag, this.parent?.tag.namespaces ?? NamespaceMap.EMPTY, this.key);
    const undecided = this.#undecided;
    if (this.#hasIndentation) undecided.push(this.#shape);
    if (this.#hasText || !this.#hasChildren)
      while (undecided.length > this.#firstUndecided) undecided.pop()?.keepIndentation();
    return value;
  }

  #endRun(mayBeIndentation: boolean): void {
    const run = this.#run;
    if (run === "") return;
    this.#run = "";
    if (mayBeIndentation && !this.#hasText && !this.#preservesSpace && breaksLine(run)) {
      this.#hasIndentation = true;
      this.#shape.addIndentation(run);
    } else {
      this.#shape.addText(run, this.#isRunCdata);
    }
  }
}

/** A carriage return was written as a reference, and so was meant. */
function breaksLine(blank: string): boolean {
  return blank === "\n" || (blank.includes("\n") && !blank.includes("\r"));
}
