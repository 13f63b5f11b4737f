import type { NodeName } from "@x/receiver-core";
import type { ValueConstraint } from "../components.ts";
import { type Atom, checkValue, valueKey } from "../datatypes/check.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import { quote } from "../wording.ts";
import type { Findings } from "./findings.ts";
import type { Frame } from "./frame.ts";
import type { Ids } from "./ids.ts";
import { KnownValues } from "./known-values.ts";

/** Checks the values of attributes and elements, and reports what is wrong with them. */
export class Values {
  readonly #known = new KnownValues();
  readonly #findings: Findings;
  readonly #ids: Ids;

  constructor(findings: Findings, ids: Ids) {
    this.#findings = findings;
    this.#ids = ids;
  }

  /** The common case, in which nothing needs the value itself. */
  check(type: SimpleType, text: string, frame: Frame, attribute: NodeName | undefined): void {
    if (type.takesAnything) return;
    // The text of elements seldom repeats.
    const slot = attribute === undefined ? -1 : KnownValues.slotOf(type, text);
    if (slot >= 0 && this.#known.has(slot, type, text)) return;
    const fault = checkValue(type, text, frame.tag.namespaces);
    if (fault !== undefined) this.#findings.report(fault.code, fault.describe(), frame, attribute);
    else if (slot >= 0) this.#known.add(slot, type, text);
  }

  /**
   * Also holds it to a fixed value, notes its IDs, and gives it if it is valid.
   * @param text If there is none, the default or fixed value stands in.
   */
  read(
    type: SimpleType,
    text: string | undefined,
    constraint: ValueConstraint | undefined,
    frame: Frame,
    attribute: NodeName | undefined,
  ): Atom[] | undefined {
    const atoms: Atom[] = [];
    const written =
      text === undefined && constraint ? constraint : { text: text ?? "", namespaces: frame.tag.namespaces };
    const fault = checkValue(type, written.text, written.namespaces, atoms);
    if (fault) {
      this.#findings.report(fault.code, fault.describe(), frame, attribute);
      if (type.role === "ID") this.#findings.mayLackIds = true;
      return undefined;
    }
    if (constraint?.isFixed && text !== undefined && !isFixedValue(atoms, type, constraint)) {
      const code = attribute ? "cvc-au" : "cvc-elt.5.2.2.2";
      this.#findings.report(
        code,
        `${quote(text)} is not the fixed value; expected ${quote(constraint.text)}`,
        frame,
        attribute,
      );
    }
    if (type.hasRoles) this.#ids.note(atoms, frame, attribute);
    return atoms;
  }
}

/** Under `xsi:type`, the fixed value is read as a value of that type. */
function isFixedValue(
  atoms: readonly Atom[],
  type: SimpleType,
  { key, text, namespaces }: ValueConstraint,
): boolean {
  if (valueKey(atoms) === key) return true;
  const fixed: Atom[] = [];
  return checkValue(type, text, namespaces, fixed) === undefined && valueKey(fixed) === valueKey(atoms);
}
