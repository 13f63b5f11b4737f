import { type Stage, XmlError } from "@x/receiver-core";
import fc, { type Arbitrary } from "fast-check";
import { Effect } from "./checks/effect.ts";
import { checkAbort, checkDrain, checkFailingDestination } from "./checks/life.ts";
import { checkBehindProxy, checkCuts, checkOutput } from "./checks/result.ts";
import { checkReuse, type EarlierStream, ENDINGS } from "./checks/reuse.ts";
import type { Events, Trial } from "./checks/trial.ts";
import { listing } from "./events.ts";
import { isViolation, violation } from "./rules.ts";

/** One input, and how to try it. */
interface Case {
  readonly events: Events;
  /** What a reused filter has been through before it. */
  readonly earlier: Events;
  /** Each picks a place to cut text, and one to fail. */
  readonly positions: readonly number[];
  /** How the earlier stream ends, at each position. */
  readonly endings: readonly EarlierStream["ending"][];
  /** Whether the filter may refuse it. */
  readonly isGuess: boolean;
}

/** A sample is failed at every event until that would take more events than this. */
const SAMPLE_BUDGET = 20_000;

/** Runs every check on the inputs that it is given, and rejects at the first fault. */
export class Examination {
  readonly effect: Effect = new Effect();
  /** What was suspect without being proof of a fault: the shortest report, since none is shrunk. */
  doubt: XmlError | undefined;
  readonly #stage: Stage;
  readonly #isStrict: boolean;

  constructor(stage: Stage, isStrict: boolean) {
    this.#stage = stage;
    this.#isStrict = isStrict;
  }

  async generated(
    inputs: Arbitrary<Events>,
    isGuess: boolean,
    parameters: { numRuns: number; seed: number },
  ): Promise<void> {
    const property = fc.asyncProperty(
      inputs,
      fc.nat(),
      inputs,
      fc.constantFrom(...ENDINGS),
      (events, position, earlier, ending) =>
        this.#check({ events, earlier, positions: [position], endings: [ending], isGuess }, true),
    );
    const { failed, counterexample, errorInstance } = await fc.check(property, parameters);
    if (failed) throw rejection(errorInstance, counterexample?.[0] ?? []);
  }

  /** The author's inputs, each after the one before it and after itself. */
  async samples(samples: readonly Events[]): Promise<void> {
    for (const [i, events] of samples.entries()) {
      for (const earlier of new Set([events, samples.at(i - 1) as Events])) {
        const places = Math.max(events.length, earlier.length) + 1;
        const count = Math.min(places, Math.ceil(SAMPLE_BUDGET / places / ENDINGS.length));
        const positions = Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * places) / count));
        await this.#checkFixed({ events, earlier, positions, endings: ENDINGS, isGuess: false }, true);
      }
    }
  }

  /** Small inputs that differ only in their names and words. */
  async guesses(inputs: readonly Events[]): Promise<void> {
    for (const events of inputs)
      await this.#checkFixed(
        { events, earlier: events, positions: [3, 4], endings: [ENDINGS[0]], isGuess: true },
        false,
      );
  }

  #checkFixed(input: Case, checksDrain: boolean): Promise<void> {
    return this.#check(input, checksDrain).catch((error) => {
      throw rejection(error, input.events);
    });
  }

  async #check({ events, earlier, positions, endings, isGuess }: Case, checksDrain: boolean): Promise<void> {
    const doubt = (problem: string): void => {
      if (this.#isStrict) throw violation(problem);
      const message = `the filter may break the contract: ${problem}\nfor the input${listing(events)}`;
      if (message.length < (this.doubt?.message.length ?? Infinity)) this.doubt = violation(message);
    };
    const trial: Trial = { stage: this.#stage, events, doubt };
    const result = await checkOutput(trial, isGuess);
    this.effect.note(events, result);
    const isAccepted = "output" in result;
    if (!isAccepted && isViolation(result.refusal)) return;
    await checkCuts(trial, (text) => text.split(""));
    for (const position of positions) {
      await checkCuts(trial, (text) => inTwo(text, position));
      if (!isAccepted) continue;
      checkAbort(trial, position % (events.length + 1));
      await checkFailingDestination(trial, position % (events.length + 1));
    }
    if (isAccepted && checksDrain) await checkDrain(trial);
    await checkBehindProxy(trial);
    for (const position of positions) {
      const length = position % (earlier.length + 1);
      for (const ending of endings) await checkReuse(trial, { events: earlier, ending, length });
    }
  }
}

function inTwo(text: string, position: number): string[] {
  const cut = 1 + (position % (text.length - 1));
  return text.length < 2 ? [text] : [text.slice(0, cut), text.slice(cut)];
}

/** The error for a filter that failed a check, or threw, on an input. */
export function rejection(cause: unknown, input?: Events): XmlError {
  const problem = isViolation(cause) ? cause.message : `it threw ${cause}`;
  const where = input ? `\nfor the input${listing(input)}` : "";
  return new XmlError("XML_CONTRACT", `the filter breaks the contract: ${problem}${where}`, { cause });
}
