import type { RecordedEvent } from "./events.ts";
import { Recorder } from "./recorder.ts";
import { Rules } from "./rules.ts";

/** A recorder that throws at the first call that breaks the contract. */
export class ContractChecker extends Recorder {
  readonly #rules = new Rules(true);

  /** Throws unless the stream kept the contract, even if a filter caught the error, and has ended. */
  assertEnded(): void {
    this.#rules.assertEnded();
  }

  protected override record(event: RecordedEvent): void {
    super.record(event);
    this.#rules.check(event);
  }
}
