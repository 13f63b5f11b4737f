import type { NamespaceMap, Needs } from "@x/receiver-core";
import type { Input } from "../input/input.ts";
import type { NameCache } from "../scan/name-cache.ts";
import { type Levels, MAX_DEPTH } from "./levels.ts";
import type { NameJudge } from "./name-judge.ts";
import type { Simd } from "./simd.ts";

const WORDS_PER_LEVEL = 6;
const MAX_NUMBER = 2 ** 30;

/** The module remembers verdicts under the number of their question, which is never given twice. */
interface Question {
  readonly scope: NamespaceMap;
  readonly generation: number;
  readonly era: number;
  readonly number: number;
}

let [scans, questions, era] = [0, 0, 0];

/** Does the work of a `RunFinder` in the WebAssembly, and answers what that asks about names. */
export class SimdFinder {
  readonly #input: Input;
  readonly #names: NameCache;
  readonly #judge: NameJudge;
  readonly #maxAttributes: number;
  readonly #questions = new WeakMap<Needs, Question>();
  #needs: Needs | undefined;
  #question: Question | undefined;
  #scan = 0;

  constructor(input: Input, names: NameCache, judge: NameJudge, maxAttributes: number) {
    this.#input = input;
    this.#names = names;
    this.#judge = judge;
    this.#maxAttributes = Math.min(maxAttributes, MAX_NUMBER);
  }

  /** The input has changed. */
  beginScan(): void {
    this.#scan = ++scans;
  }

  find(simd: Simd, start: number, rules: number, depthLeft: number, found: Levels): void {
    const input = this.#input;
    const question = this.#numberOfQuestion(simd);
    if (simd.holder !== this.#scan) simd.load(input.bytes, input.end, this.#scan);
    simd.firstWide[0] = input.firstWide;
    simd.judge = this.#verdictOn;
    found.depth = simd.find(start, question, rules, Math.min(depthLeft, MAX_DEPTH), this.#maxAttributes);
    simd.judge = undefined;
    input.firstWide = simd.firstWide[0];
    const { levels } = simd;
    for (let level = 0, at = 0; level <= found.depth; level++, at += WORDS_PER_LEVEL) {
      found.starts[level] = levels[at];
      found.ends[level] = levels[at + 1];
      found.nextTokens[level] = levels[at + 2];
      found.hasText[level] = levels[at + 3];
    }
  }

  #numberOfQuestion(simd: Simd): number {
    const { needs, scope } = this.#judge;
    const { generation } = this.#names;
    let question = needs === this.#needs ? this.#question : this.#questions.get(needs);
    if (question?.scope !== scope || question.generation !== generation || question.era !== era) {
      if (questions >= MAX_NUMBER) {
        simd.clear();
        questions = 0;
        era++;
      }
      questions += 2;
      question = { scope, generation, era, number: questions };
      this.#questions.set(needs, question);
    }
    this.#needs = needs;
    this.#question = question;
    return question.number;
  }

  readonly #verdictOn = (start: number, end: number, isAttribute: number): number => {
    const entry = this.#names.find(this.#input, start, undefined);
    if (entry?.size !== end - start) return 0;
    const isAdmitted = isAttribute ? this.#judge.admitsAttribute(entry) : this.#judge.admitsElement(entry);
    if (!isAdmitted) return isAdmitted === undefined ? 0 : -1;
    let hash = 0;
    for (let i = 0; i < entry.localName.length; i++) hash = (hash * 31 + entry.localName.charCodeAt(i)) | 0;
    return ((hash & 0x0fffffff) << 2) | (entry.prefix === "" ? 2 : 3);
  };
}
