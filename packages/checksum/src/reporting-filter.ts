import type { Decliner, Receiver } from "@x/receiver-core";
import { CheckSumFilter, type CheckSumOptions } from "./checksum-filter.ts";
import { Terms } from "./terms.ts";

export const ATTRIBUTE_ORDER = {
  type: "string",
  default: "sorted",
  choices: ["sorted", "document"],
  help: "with document, the order of attributes changes Σ2",
} as const;

/** Calls `report` as each document ends, or on closing if the stream had none, unless a valve bypassed it. */
export class ReportingFilter extends CheckSumFilter {
  readonly #report: (filter: CheckSumFilter) => void;
  #openDocuments = 0;
  #hasReported = false;

  constructor(next: Receiver, options: CheckSumOptions, report: (filter: CheckSumFilter) => void) {
    super(next, options);
    this.setCheckExistingChecksum(true);
    this.#report = report;
  }

  override open(): void {
    this.#openDocuments = 0;
    this.#hasReported = false;
    super.open();
  }

  override startDocument(properties?: number): void {
    this.#openDocuments++;
    super.startDocument(properties);
  }

  override endDocument(): void {
    if (--this.#openDocuments === 0) {
      this.#hasReported = true;
      this.#report(this);
    }
    super.endDocument();
  }

  override getDecliner(): Decliner | undefined {
    return super.getDecliner();
  }

  protected override beforeClose(): void {
    if (this.#hasReported) return;
    // A filter behind the valve may have made content of its own, and that is judged.
    const isBypassed =
      this.getPipelineConfiguration().isBypassed && this.getDigest() === new Terms().digest();
    if (!isBypassed) this.#report(this);
  }
}
