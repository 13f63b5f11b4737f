import { qualifiedName } from "@x/receiver-core";
import type { Rendered } from "./namespace-rules.ts";
import type { Token, TokenSink } from "./tokenizer.ts";

/** How much equal text is shown before a difference, and how much of each side after it. */
export const CONTEXT = 40;

/** The tokens of one side that the other has not caught up with. */
class Queue {
  tokens: Token[] = [];
  head = 0;
  /** How much of the first token's text has been compared. */
  offset = 0;
  wake: (() => void) | undefined;
  caughtUp: Promise<void> | undefined;

  get first(): Token | undefined {
    return this.tokens[this.head];
  }

  advance(length: number): void {
    this.offset += length;
    if (this.offset < this.tokens[this.head].value.length) return;
    this.offset = 0;
    if (++this.head === this.tokens.length) this.release();
  }

  release(): void {
    if (this.head > 0) this.tokens = [];
    this.head = 0;
    this.wake?.();
    this.wake = undefined;
    this.caughtUp = undefined;
  }
}

/** The first tokens that differ. The text of one starts where they part. */
export interface Mismatch {
  readonly tokens: readonly [Token, Token];
  /** The end of the text that both had just before. */
  readonly sharedText: string;
}

/** Compares two streams of tokens in step: the side that is ahead waits for the other. */
export class Comparison {
  mismatch: Mismatch | undefined;
  readonly #queues = [new Queue(), new Queue()] as const;
  #sharedText = "";
  #isOver = false;

  side(index: 0 | 1): TokenSink {
    const queue = this.#queues[index];
    return {
      push: (token) => {
        if (this.#isOver) return;
        queue.tokens.push(token);
        this.#compare();
      },
      drain: () => {
        if (this.#isOver || queue.first === undefined) return undefined;
        queue.caughtUp ??= new Promise((resolve) => {
          queue.wake = resolve;
        });
        return queue.caughtUp;
      },
    };
  }

  /** Lets both sides run to their ends unheeded. */
  stop(): void {
    this.#isOver = true;
    for (const queue of this.#queues) queue.release();
  }

  #compare(): void {
    const [left, right] = this.#queues;
    for (let a = left.first, b = right.first; a && b; a = left.first, b = right.first) {
      let length = Math.min(a.value.length - left.offset, b.value.length - right.offset);
      let isEqual: boolean;
      if (a.kind === "text" && b.kind === "text") {
        const [textA, textB] = [a.value.substr(left.offset, length), b.value.substr(right.offset, length)];
        isEqual = textA === textB;
        if (!isEqual) length = sharedLength(textA, textB);
        this.#sharedText = (this.#sharedText + textA.slice(Math.max(0, length - CONTEXT - 1), length)).slice(
          -CONTEXT - 1,
        );
      } else {
        isEqual =
          a.kind === b.kind && a.value === b.value && firstUnequalAttribute(a.tag, b.tag) === undefined;
        if (isEqual) this.#sharedText = "";
        else length = 0;
      }
      if (!isEqual) {
        const rest = (token: Token, from: number): Token => ({
          ...token,
          value: token.value.slice(from + length),
        });
        this.mismatch = {
          tokens: [rest(a, left.offset), rest(b, right.offset)],
          sharedText: this.#sharedText,
        };
        this.stop();
        return;
      }
      left.advance(length);
      right.advance(length);
    }
  }
}

export function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function attributesOf({ declarations, attributes }: Rendered): Map<string, string> {
  return new Map([
    ...declarations.map(({ prefix, uri }): [string, string] => [prefix ? `xmlns:${prefix}` : "xmlns", uri]),
    ...attributes.map(({ name, value }): [string, string] => [qualifiedName(name), value]),
  ]);
}

/** The first declaration or attribute that two tags do not share, with its value in each. */
export function firstUnequalAttribute(
  a: Rendered | undefined,
  b: Rendered | undefined,
): { name: string; values: (string | undefined)[] } | undefined {
  if (a === undefined || b === undefined) return undefined;
  if (a.attributes.length + a.declarations.length + b.attributes.length + b.declarations.length === 0)
    return undefined;
  const [left, right] = [attributesOf(a), attributesOf(b)];
  const name = [...left.keys(), ...right.keys()].find((key) => left.get(key) !== right.get(key));
  return name === undefined ? undefined : { name, values: [left.get(name), right.get(name)] };
}
