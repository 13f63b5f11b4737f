import { copyLocation, type Location, type NodeName, qualifiedName, XmlError } from "@x/receiver-core";
import type { Frame } from "./frame.ts";
import { ValidationError } from "./validation-error.ts";

/** Where something stood, for an error that may come later. It holds on to none of the input. */
export interface Spot {
  readonly path: string;
  readonly location: Location;
}

export function spotOf(frame: Frame, attribute?: NodeName): Spot {
  const path = attribute ? `${frame.path}/@${qualifiedName(attribute)}` : frame.path;
  return { path, location: copyLocation(frame.tag.location) };
}

/** A key counts once more for each of these many characters. */
const CHARACTERS_PER_KEY = 256;

/** Where errors go, and the count of what is remembered to find them. */
export class Findings {
  /** Whether an error may have hidden an ID, so that a reference to it would only seem to dangle. */
  mayLackIds = false;
  readonly #onError: ((error: ValidationError) => void) | undefined;
  readonly #maxKeys: number;
  #keys = 0;

  constructor(onError: ((error: ValidationError) => void) | undefined, maxKeys: number) {
    this.#onError = onError;
    this.#maxKeys = maxKeys;
  }

  report(code: string, problem: string, frame: Frame, attribute?: NodeName): void {
    this.reportAt(code, problem, spotOf(frame, attribute));
  }

  reportAt(code: string, problem: string, { path, location }: Spot): void {
    const error = new ValidationError(code, problem, path, location);
    if (this.#onError === undefined) throw error;
    this.#onError(error);
  }

  /** Counts a key or a reference that is kept, and gives what it costs. */
  hold(characters: number): number {
    const cost = 1 + Math.floor(characters / CHARACTERS_PER_KEY);
    this.#keys += cost;
    if (this.#keys <= this.#maxKeys) return cost;
    const problem = `more than ${this.#maxKeys} IDs, keys and references to them would have to be kept; raise \`maxKeys\``;
    throw new XmlError("XML_KEY_LIMIT", problem);
  }

  release(cost: number): void {
    this.#keys -= cost;
  }

  reset(): void {
    this.#keys = 0;
    this.mayLackIds = false;
  }
}
