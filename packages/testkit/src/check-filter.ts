import { type NodeName, type Receiver, type Stage, XmlError } from "@x/receiver-core";
import type { Arbitrary } from "fast-check";
import { discardsUnseen, type Effect } from "./checks/effect.ts";
import type { RecordedEvent } from "./events.ts";
import { Examination, rejection } from "./examination.ts";
import { documents, isOwnGenerator, widened } from "./inputs/arbitraries.ts";
import { hintsFrom } from "./inputs/hints.ts";
import { recordSample } from "./inputs/samples.ts";
import { documentsWith, givenVocabulary, MAX_TERMS, merge, vocabularyOf } from "./inputs/vocabulary.ts";
import { violation } from "./rules.ts";

/** What {@link checkFilter} tries. */
export interface CheckFilterOptions {
  /** Input that the filter is meant for and must accept: sources such as `(out) => parse(xml, out)`, or events. */
  readonly samples?:
    | readonly (readonly RecordedEvent[] | ((out: Receiver) => Promise<void> | void))[]
    | undefined;
  /** Names of the elements and attributes that the filter acts on. */
  readonly names?: readonly (NodeName | string)[] | undefined;
  /** Text that it acts on. */
  readonly words?: readonly string[] | undefined;
  /**
   * The streams to send, all of which the filter must accept. `documents()` by default, which it may refuse if
   * there are `samples`.
   */
  readonly inputs?: Arbitrary<RecordedEvent[]> | undefined;
  /** How many. 100 by default. */
  readonly runs?: number | undefined;
  /** The same seed tries the same streams. */
  readonly seed?: number | undefined;
  /** Rejects what is only suspect, instead of warning. On by default with `samples`, `names` or `words`. */
  readonly strict?: boolean | undefined;
  /** Told of what is suspect, and of a check that tested little. `console.warn` by default. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
}

const MORE_INPUT = "give `samples`, `names` or `words` that it acts on";

/**
 * Holds a filter to the contract: it sends a well-formed stream, gives the same result however text is cut and
 * whatever stands in front of it, passes `close`, `abort` and `drain` on, changes no event in place, and starts
 * afresh in `open`. Rejects with the broken rule and a small input that shows it.
 */
export async function checkFilter(stage: Stage, options: CheckFilterOptions = {}): Promise<void> {
  const { inputs = documents(), runs = 100, seed = 1, names = [], words = [] } = options;
  const { onWarning = (warning) => console.warn(`checkFilter: ${warning.message}`) } = options;
  const given = givenVocabulary(names, words);
  const samples = await Promise.all((options.samples ?? []).map(recordSample));
  const { strict = samples.length + names.length + words.length > 0 } = options;

  const examination = new Examination(stage, strict);
  const parameters = { numRuns: runs, seed };
  await examination.samples(samples);
  await examination.generated(inputs, samples.length > 0 && options.inputs === undefined, parameters);
  // Inputs that the author has narrowed stay narrow, unless there are also terms to try.
  if (isOwnGenerator(inputs) || names.length + words.length > 0) {
    const vocabulary = merge([given, hintsFrom(stage), merge(samples.map(vocabularyOf), MAX_TERMS)]);
    await examination.guesses(documentsWith(vocabulary));
    await examination.generated(widened(inputs, vocabulary), true, parameters);
  }

  const untested = await judgeEffect(stage, examination.effect, strict);
  if (untested) onWarning(new XmlError("XML_UNTESTED", `${untested}, so little was tested; ${MORE_INPUT}`));
  if (examination.doubt) onWarning(examination.doubt);
}

/** Rejects a filter that discards everything, and says why the runs prove little, if they do. */
async function judgeEffect(stage: Stage, effect: Effect, isStrict: boolean): Promise<string | undefined> {
  if (!effect.hasChanged) return "the filter changed nothing in any run";
  if (!effect.gotContent) return "the filter accepted no content in any run";
  if (effect.sentElementsOrText) return undefined;
  if (!effect.sentContent && (isStrict || (await discardsUnseen(stage))))
    throw rejection(violation("it discards everything: no content came out in any run"));
  return "the filter discarded every element and all text in every run";
}
