import { type Stage, startTag } from "@x/receiver-core";
import { describeEvents, type RecordedEvent } from "../events.ts";
import { type Result, refusesReference } from "./result.ts";
import { attempt, Destination, type Events } from "./trial.ts";

const CONTENT: readonly string[] = [
  "startElement",
  "characters",
  "comment",
  "processingInstruction",
  "append",
];
/** The depth and the width of the probe, for a filter that goes by position alone. */
const PROBE_SIZE = 1100;

/** What a filter has done over all runs, to tell whether they tested anything. */
export class Effect {
  hasChanged = false;
  /** Whether it accepted a stream with content. */
  gotContent = false;
  sentContent = false;
  sentElementsOrText = false;

  note(input: Events, result: Result): void {
    if ("refusal" in result) {
      this.hasChanged ||= !refusesReference(result.refusal);
      return;
    }
    const sent = result.output.filter(isContent);
    this.hasChanged ||= describeEvents(input).join("\n") !== describeEvents(result.output).join("\n");
    this.gotContent ||= input.some(isContent);
    this.sentContent ||= sent.length > 0;
    this.sentElementsOrText ||= sent.some(
      ([method]) => method !== "comment" && method !== "processingInstruction",
    );
  }
}

function isContent(event: RecordedEvent): boolean {
  return CONTENT.includes(event[0]) && !(event[0] === "characters" && event[1] === "");
}

/**
 * Whether the filter drops content without a look at it. One that looks, as a selector does, may only be waiting
 * for a name that the kit does not know.
 */
export async function discardsUnseen(stage: Stage): Promise<boolean> {
  let hasLooked = false;
  const watched = <Value>(value: Value): Value =>
    new Proxy(Object(value), {
      get(target, key) {
        hasLooked = true;
        return Reflect.get(target, key);
      },
    });
  const start: RecordedEvent = ["startElement", watched(startTag("a"))];
  const end: RecordedEvent = ["endElement"];
  const text = watched("a");
  const repeated = (...events: Events): Events => Array.from({ length: PROBE_SIZE }, () => events).flat();
  const leaves: Events = [
    ["characters", text],
    ["comment", text],
    ["processingInstruction", text, text],
  ];
  const out = new Destination();
  const thrown = await attempt(
    [
      ["startDocument"],
      start,
      ...leaves,
      ...repeated(start, end),
      ...repeated(start),
      ...repeated(end),
      end,
      ["endDocument"],
    ],
    stage(out),
  );
  return !hasLooked && !thrown && !out.events.some(isContent);
}
