import { ProxyReceiver, XmlError } from "@x/receiver-core";
import fc from "fast-check";
import type { RecordedEvent } from "../events.ts";
import { isViolation, violation } from "../rules.ts";
import { lastingDifference } from "./difference.ts";
import { attempt, copy, Destination, type Events, freshOutcome, type Trial } from "./trial.ts";

/** What the filter made of an input. */
export type Result = { readonly output: Events } | { readonly refusal: unknown };

/**
 * Sends the input as it is, and checks what comes out.
 * @param isGuess Whether the kit made the input up without knowing that the filter takes such input.
 */
export async function checkOutput({ stage, events, doubt }: Trial, isGuess: boolean): Promise<Result> {
  const out = new Destination(events);
  const given = copy(events);
  const thrown = await attempt(given, stage(out));
  const breach = out.rules.violation;
  if (breach && isGuess && out.rules.isAboutMarkup) {
    doubt(breach.message);
    return { refusal: breach };
  }
  if (breach) throw breach;
  if (thrown) {
    const [error] = thrown;
    const isMisuse = isViolation(error) || (error instanceof XmlError && error.code === "XML_BAD_CALL");
    if (isMisuse || !(isGuess || (refusesReference(error) && events.some(hasReference)))) throw error;
    if (!(error instanceof XmlError)) doubt(`it threw ${error}; refuse input with an XmlError`);
  }
  out.rules.assertEnded();
  if (fc.stringify(given) !== fc.stringify(events))
    throw violation("it changed an event in place; send a copy instead");
  if (thrown) return { refusal: thrown[0] };
  if (out.events.at(-1)?.[0] !== "close") throw violation("close was passed on as abort");
  if (hasDocTypeInElement(out.events) && !hasDocTypeInElement(events))
    doubt("it sent a DOCTYPE inside an element; start yours at the first startElement, or drop the DOCTYPE");
  return { output: out.events.slice(1, -1) };
}

export function refusesReference(error: unknown): boolean {
  return error instanceof XmlError && error.code === "XML_UNEXPANDED_ENTITY";
}

function hasReference(event: RecordedEvent): boolean {
  if (event[0] !== "startElement") return event[0] === "entityReference";
  return event[1].attributes.some(({ references }) => references?.length);
}

function hasDocTypeInElement(events: Events): boolean {
  let depth = 0;
  return events.some(([method]) => {
    if (method === "startElement") depth++;
    if (method === "endElement") depth--;
    return method === "docType" && depth > 0;
  });
}

/** @param pieces Cuts one text. */
export async function checkCuts(trial: Trial, pieces: (text: string) => string[]): Promise<void> {
  const { stage, events } = trial;
  const cut = events.flatMap((event): RecordedEvent[] =>
    event[0] === "characters" && event[1] !== ""
      ? pieces(event[1]).map((piece) => ["characters", piece, event[2], event[3]])
      : [event],
  );
  const difference = await lastingDifference(trial, () => freshOutcome(stage, cut));
  if (difference) throw violation(`its result depends on where text is cut${difference}`);
}

export async function checkBehindProxy(trial: Trial): Promise<void> {
  const { stage, events } = trial;
  const difference = await lastingDifference(trial, () =>
    freshOutcome((next) => new ProxyReceiver(stage(next)), events),
  );
  if (difference === undefined) return;
  throw violation(
    "its result changes behind another filter, which keeps the startElement, endElement and characters that it " +
      `finds after open; branch inside a method instead of replacing it${difference}`,
  );
}
