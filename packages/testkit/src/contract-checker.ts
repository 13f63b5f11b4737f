import {
  expandedName,
  fixNamespaces,
  isNCName,
  qualifiedName,
  type StartTag,
  XmlError,
} from "@x/receiver-core";
import type { RecordedEvent } from "./events.ts";
import { Recorder } from "./recorder.ts";

export function violation(problem: string): XmlError {
  return new XmlError("XML_CONTRACT", problem);
}

/** A recorder that throws at the first call that breaks the contract. */
export class ContractChecker extends Recorder {
  #state: "new" | "open" | "close" | "abort" = "new";
  readonly #open: ("endElement" | "endDocument")[] = [];
  #text = "";
  #violation: XmlError | undefined;

  /** Throws unless the stream kept the contract, even if a filter caught the error, and has ended. */
  assertEnded(): void {
    if (this.#violation) throw this.#violation;
    if (this.#state === "new") throw violation("the destination was never opened");
    if (this.#state === "open") throw violation("the destination got neither close nor abort");
  }

  protected override record(event: RecordedEvent): void {
    super.record(event);
    const problem = this.#lifeProblem(event[0]) ?? this.#textProblem(event) ?? this.#structureProblem(event);
    if (problem === undefined) return;
    this.#violation ??= violation(problem);
    throw this.#violation;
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

  #structureProblem(event: RecordedEvent): string | undefined {
    switch (event[0]) {
      case "startElement":
        this.#open.push("endElement");
        return tagProblem(event[1]);
      case "startDocument":
        this.#open.push("endDocument");
        return undefined;
      case "endElement":
      case "endDocument":
        return this.#open.pop() === event[0] ? undefined : `${event[0]} has no start to match`;
      case "close":
        return this.#open.length === 0 ? undefined : `close came where ${this.#open.at(-1)} was due`;
      case "comment":
        return /--|-$/.test(event[1]) ? 'a comment holds "--" or ends in "-"' : undefined;
      case "processingInstruction":
        return isNCName(event[1]) && !event[2].includes("?>")
          ? undefined
          : "a processing instruction is ill-formed";
      default:
        return undefined;
    }
  }
}

function tagProblem(tag: StartTag): string | undefined {
  const attributeNames = tag.attributes.map(({ name }) => name);
  const illegal = [tag.name, ...attributeNames].find(
    ({ prefix, uri, localName }) =>
      !isNCName(localName) || (prefix !== "" && (!isNCName(prefix) || uri === "")),
  );
  if (illegal) return `"${qualifiedName(illegal)}" is not a legal name`;
  const element = `<${qualifiedName(tag.name)}>`;
  if (new Set(attributeNames.map(expandedName)).size < attributeNames.length)
    return `${element} repeats an attribute`;
  return fixNamespaces(tag) === tag ? undefined : `${element} has a name that its namespaces do not bind`;
}
