import { asText, getAttribute, type StartTag } from "@x/receiver-core";
import { Prepared } from "./terms.ts";

/** The target of the processing instruction that holds the checksum. */
export const SIGMA = "Σ";
/** The target of the processing instruction that holds the digest. */
export const SIGMA2 = "Σ2";

/** The text of a document's stamps, in hex. */
export interface Stamps {
  readonly sigma: string;
  /** Left out for a document that is to keep Σ alone. */
  readonly sigma2?: string | undefined;
}

/** What the stamps of a document come to. */
export interface Verification {
  /** `digest-missing`: Σ is right, but Σ2 is absent where it is required. */
  readonly status: "ok" | "mismatch" | "missing" | "digest-missing" | "content-after-stamp";
  /** The stamps in the document; of several with one target, one that is wrong if any is. */
  readonly stored: Partial<Stamps>;
  /** The stamps that the content calls for. */
  readonly computed: Required<Stamps>;
}

/** What a root element says about its document's stamps. */
export interface StampRules {
  readonly folds: boolean;
  readonly requiresDigest: boolean;
}

export function rulesOf(root: StartTag): StampRules {
  const read = (name: string): string => asText(getAttribute(root, name) ?? "", "an attribute value");
  const version = /^(\d+)(?:\.(\d+))?/.exec(read("saxonVersion"));
  const [major, minor] = [Number(version?.[1]), Number(version?.[2])];
  return {
    folds: read("target").startsWith("JS"),
    requiresDigest: major > 12 || (major === 12 && minor >= 5),
  };
}

/** Σ as SaxonJS wants it beside Σ2: as if the digest were an attribute of the root. */
export function fold(sigma: number, sigma2: string): number {
  const terms = [SIGMA2, "", sigma2].map((text) => new Prepared(text));
  return terms.reduce((folded, { factor, value }) => folded ^ (factor + value), sigma) >>> 0;
}

/** The stamps with one target that a document holds. */
export class StoredStamp {
  /** Three that differ are enough: only the folded and the unfolded value can both be right. */
  readonly #values: string[] = [];

  get isFound(): boolean {
    return this.#values.length > 0;
  }

  add(data: string): void {
    const value = data.trim();
    const isNew = this.#values.every((known) => normalize(known) !== normalize(value));
    if (isNew && this.#values.length < 3) this.#values.push(value);
  }

  /** The first that is none of the `right` values, or else the first. */
  check(right: readonly string[]): { value: string | undefined; isWrong: boolean } {
    const wrong = this.#values.find((value) => !right.map(normalize).includes(normalize(value)));
    return { value: wrong ?? this.#values[0], isWrong: wrong !== undefined };
  }
}

function normalize(hex: string): string {
  return hex.toLowerCase().replace(/^0+(?=.)/, "");
}

/** One line for people about a {@link Verification}. */
export function describeVerification({ status, stored, computed }: Verification): string {
  if (status === "missing") return "no stamp";
  if (status === "digest-missing") return "Σ is right, but the required Σ2 is missing";
  if (status === "content-after-stamp") return "there is content after the stamp, which it does not cover";
  if (status === "ok") return stored.sigma2 === undefined ? "OK, but it has only the weak Σ and no Σ2" : "OK";
  const pairs = [
    [SIGMA, stored.sigma, computed.sigma],
    [SIGMA2, stored.sigma2, computed.sigma2],
  ].filter(([, value]) => value !== undefined);
  const values = pairs.map(
    ([target, value, right]) => `${target} stored ${value || "empty"}, computed ${right}`,
  );
  return `wrong stamp: ${values.join("; ")}`;
}
