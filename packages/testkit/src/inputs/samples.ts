import { copyLocation, type Location, type Receiver, XmlError } from "@x/receiver-core";
import type { RecordedEvent } from "../events.ts";
import { Recorder } from "../recorder.ts";

/** The events of a sample, without those of its stream's life. */
export async function recordSample(
  sample: readonly RecordedEvent[] | ((out: Receiver) => Promise<void> | void),
): Promise<RecordedEvent[]> {
  const recorder = new Recorder();
  if (typeof sample === "function") await sample(recorder);
  else if (!Array.isArray(sample)) {
    const message =
      "each of `samples` must be a list of events or a source; give XML as (out) => parse(xml, out)";
    throw new XmlError("XML_BAD_OPTION", message);
  }
  return (typeof sample === "function" ? recorder.events : sample)
    .filter(([method]) => method !== "open" && method !== "close" && method !== "abort")
    .map(withPlainLocation);
}

/** A parser's location refers to its whole input, and changes inside when it is read. */
function withPlainLocation(event: RecordedEvent): RecordedEvent {
  if (event[0] === "startElement")
    return [event[0], { ...event[1], location: copyLocation(event[1].location) }];
  const isLocation = (part: unknown): part is Location =>
    typeof part === "object" && part !== null && "line" in part;
  return event.map((part) => (isLocation(part) ? copyLocation(part) : part)) as unknown as RecordedEvent;
}
