import { XmlError } from "@x/receiver-core";
import { markupProblem, valueProblem } from "./content.ts";
import type { RecordedEvent } from "./events.ts";

export function violation(problem: string): XmlError {
  return new XmlError("XML_CONTRACT", problem);
}

export function isViolation(error: unknown): error is XmlError {
  return error instanceof XmlError && error.code === "XML_CONTRACT";
}

/** Holds one stream to the contract. */
export class Rules {
  /** The first breach, which stands even if a filter caught the error. */
  violation: XmlError | undefined;
  /** Whether that was a bad name, comment or instruction, which a filter can make out of unexpected input. */
  isAboutMarkup = false;
  readonly #checksValues: boolean;
  #state: "new" | "open" | "close" | "abort" = "new";
  readonly #open: ("endElement" | "endDocument")[] = [];
  #text = "";

  constructor(checksValues: boolean) {
    this.#checksValues = checksValues;
  }

  check(event: RecordedEvent): void {
    const inStream =
      this.#lifeProblem(event[0]) ?? this.#textProblem(event) ?? this.#nestingProblem(event[0]);
    const inMarkup = inStream ? undefined : markupProblem(event);
    const problem = inStream ?? inMarkup ?? (this.#checksValues ? valueProblem(event) : undefined);
    if (problem === undefined) return;
    if (this.violation === undefined) this.isAboutMarkup = inMarkup !== undefined;
    this.violation ??= violation(problem);
    throw this.violation;
  }

  assertEnded(): void {
    if (this.violation) throw this.violation;
    if (this.#state === "new") throw violation("the destination was never opened");
    if (this.#state === "open") throw violation("the destination got neither close nor abort");
  }

  #lifeProblem(method: RecordedEvent[0]): string | undefined {
    const state = this.#state;
    if (method === "open" || method === "close" || method === "abort") this.#state = method;
    if (state === (method === "open" ? "new" : "open")) return undefined;
    return state === "new" ? `${method} came before open` : `${method} came after ${state}`;
  }

  #textProblem(event: RecordedEvent): string | undefined {
    if (event[0] === "characters") {
      if (typeof event[1] !== "string") return "characters was given something other than a string";
      this.#text += event[1];
      return undefined;
    }
    const isWhole = event[0] === "abort" || this.#text.isWellFormed();
    this.#text = "";
    return isWhole ? undefined : "a text node holds half of a surrogate pair";
  }

  #nestingProblem(method: RecordedEvent[0]): string | undefined {
    switch (method) {
      case "startElement":
      case "startDocument":
        this.#open.push(method === "startElement" ? "endElement" : "endDocument");
        return undefined;
      case "endElement":
      case "endDocument":
        return this.#open.pop() === method ? undefined : `${method} has no start to match`;
      case "close":
        return this.#open.length === 0 ? undefined : `close came where ${this.#open.at(-1)} was due`;
      default:
        return undefined;
    }
  }
}
