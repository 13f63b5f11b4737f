import type { Decliner, Needs } from "@x/receiver-core";
import { LESS_THAN, LF, SLASH, SPACE } from "../input/bytes.ts";
import type { Input } from "../input/input.ts";
import type { Context } from "../scan/context.ts";
import type { TagReader } from "../scan/tags.ts";
import { Levels } from "./levels.ts";
import { NameJudge } from "./name-judge.ts";
import { isUnderstood, rulesOf } from "./rules.ts";
import { RunFinder } from "./run-finder.ts";
import { simdFor } from "./simd.ts";
import { SimdFinder } from "./simd-finder.ts";

// Asking and searching cost time, which only runs repay. All of these are in bytes of input.
const COST_OF_ASKING = 6;
const COST_OF_JUDGING = 128;
const MAX_CREDIT = 128 * 1024;
const CREDIT_AFTER_REST = 4096;
const SHORTEST_REST = 64 * 1024;

/** Asks the receiver what it needs, and takes the scan past the rest of what comes next. */
export class Skipper {
  readonly #context: Context;
  readonly #tags: TagReader;
  readonly #decliner: Decliner;
  readonly #judge = new NameJudge();
  readonly #found = new Levels();
  readonly #finder: RunFinder;
  readonly #simdFinder: SimdFinder;
  /** The place in the buffer before which nothing is asked; and, in the document, that at which a rest ends. */
  #dueAt = 0;
  #restsUntil = 0;
  /** The depth of the open element of which everything is needed. */
  #wholeDepth = Infinity;
  /** What the last search was for, and the level of it that the scan is to reach next. */
  #searched: Needs | undefined;
  #level = 0;
  #rules = 0;
  #credit = MAX_CREDIT;

  constructor(context: Context, tags: TagReader, decliner: Decliner) {
    this.#context = context;
    this.#tags = tags;
    this.#decliner = decliner;
    const { buffer, limits } = context;
    this.#finder = new RunFinder(tags.names, this.#judge, limits.maxAttributes);
    this.#simdFinder = new SimdFinder(buffer.input, tags.names, this.#judge, limits.maxAttributes);
  }

  /** Forgets the places in the buffer, which may have moved. */
  beginScan(): void {
    const { buffer } = this.#context;
    this.#searched = undefined;
    this.#simdFinder.beginScan();
    this.#dueAt = Math.min(Math.max(0, this.#restsUntil - buffer.absolute(0)), buffer.input.end);
    buffer.input.firstWide = buffer.input.end;
    if (this.#tags.open.depth === 0) this.#wholeDepth = Infinity;
  }

  isDue(pos: number): boolean {
    if (this.#tags.open.depth >= this.#wholeDepth) return false;
    this.#wholeDepth = Infinity;
    return pos >= this.#dueAt;
  }

  /** Goes past a run, if there is one at `start`. No text may be waiting to be sent. */
  skip(input: Input, start: number): number {
    const { annotator, limits } = this.#context;
    // No token can then be over its limit.
    if (input.end - start > limits.maxTokenSize || annotator?.isBehind(start)) return start;
    if (this.#credit < 0 && this.#level > this.#found.depth) {
      this.#rest(input, start);
      return start;
    }
    const needs = this.#decliner();
    if (needs === undefined || !isUnderstood(needs)) {
      this.#wholeDepth = this.#tags.open.depth;
      return start;
    }
    const end = this.#endOfRun(input, start, needs);
    if (end === start) return start;
    input.hasShownUtf8 ||= input.firstWide < end;
    this.#tags.forgetPrevious();
    const source = annotator?.pass(start, end);
    needs.copier?.take(input.bytes, start, end, source);
    return end;
  }

  #endOfRun(input: Input, start: number, needs: Needs): number {
    const { bytes } = input;
    this.#credit -= COST_OF_ASKING;
    if (needs.text && bytes[start] !== LESS_THAN) return start;
    let next = start;
    while (bytes[next] === SPACE || bytes[next] === LF) next++;
    // An element often ends right after the part of it that was needed, and that is not worth a search.
    if (bytes[next] === LESS_THAN && bytes[next + 1] === SLASH) {
      this.#dueAt = next + 1;
      return needs.copier ? start : next;
    }
    const found = this.#found;
    let level = this.#level;
    const isKnown =
      needs === this.#searched &&
      level <= found.depth &&
      found.starts[level] === start &&
      (needs.copier === undefined || found.hasText[level] === 0);
    if (isKnown) {
      // It was reckoned as wasted.
      this.#credit += found.ends[level] - start;
    } else if (this.#credit < 0) {
      this.#rest(input, start);
      return start;
    } else {
      this.#search(input, start, needs);
      level = 0;
      this.#credit -= found.nextTokens[found.depth] - found.ends[0];
    }
    const end = found.ends[level];
    this.#credit = Math.min(MAX_CREDIT, this.#credit + end - start);
    this.#level = level + 1;
    this.#dueAt = found.nextTokens[level] + 1;
    return end;
  }

  #search(input: Input, start: number, needs: Needs): void {
    const { depth, scope } = this.#tags.open;
    const depthLeft = this.#context.limits.maxDepth - depth;
    const simd = simdFor(input.end);
    if (needs !== this.#judge.needs) this.#rules = rulesOf(needs);
    this.#judge.needs = this.#searched = needs;
    this.#judge.scope = scope;
    if (simd) this.#simdFinder.find(simd, start, this.#rules, depthLeft, this.#found);
    else this.#finder.find(input, start, this.#rules, depthLeft, this.#found);
    this.#credit -= this.#judge.effort * COST_OF_JUDGING;
    this.#judge.effort = 0;
  }

  /** The rest grows with what was wasted, so that no input is searched more than a few times over. */
  #rest(input: Input, start: number): void {
    const length = SHORTEST_REST - 4 * this.#credit;
    this.#restsUntil = this.#context.buffer.absolute(start) + length;
    this.#dueAt = Math.min(start + length, input.end);
    this.#credit = CREDIT_AFTER_REST;
  }
}
