import { copyString, type NodeName } from "@x/receiver-core";
import type { Atom } from "../datatypes/check.ts";
import { quote } from "../wording.ts";
import { type Findings, type Spot, spotOf } from "./findings.ts";
import type { Frame } from "./frame.ts";

/** The values of `xs:ID`, `xs:IDREF` and `xs:ENTITY` in one document. */
export class Ids {
  readonly entities: Set<string> = new Set();
  readonly #findings: Findings;
  /** The line of each. */
  readonly #ids = new Map<string, number>();
  /** The first reference to each ID that has not come yet. */
  readonly #awaited = new Map<string, Spot & { readonly cost: number }>();

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  note(atoms: readonly Atom[], frame: Frame, attribute?: NodeName): void {
    for (const { type, text } of atoms) {
      if (type.role === "ID") {
        this.#define(text, frame, attribute);
      } else if (type.role === "IDREF" && !this.#ids.has(text) && !this.#awaited.has(text)) {
        const spot = spotOf(frame, attribute);
        this.#awaited.set(copyString(text), {
          ...spot,
          cost: this.#findings.hold(text.length + spot.path.length),
        });
      } else if (type.role === "ENTITY" && !this.entities.has(text)) {
        this.#findings.report(
          "cvc-datatype-valid.1.2.1",
          `the DOCTYPE declares no unparsed entity ${quote(text)}`,
          frame,
          attribute,
        );
      }
    }
  }

  /** At the end of the outermost element. */
  finish(): void {
    if (!this.#findings.mayLackIds)
      for (const [id, spot] of this.#awaited)
        this.#findings.reportAt("cvc-id.1", `no element has the ID ${quote(id)}`, spot);
    this.#ids.clear();
    this.#awaited.clear();
  }

  #define(id: string, frame: Frame, attribute: NodeName | undefined): void {
    const line = this.#ids.get(id);
    if (line !== undefined) {
      this.#findings.report(
        "cvc-id.2",
        `the ID ${quote(id)} is used already${line ? `, in line ${line}` : ""}`,
        frame,
        attribute,
      );
      return;
    }
    this.#findings.release(this.#awaited.get(id)?.cost ?? 0);
    this.#awaited.delete(id);
    this.#findings.hold(id.length);
    this.#ids.set(copyString(id), frame.tag.location.line);
  }
}
