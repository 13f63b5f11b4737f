import { NamespaceMap, type Needs, type NodeName } from "@x/receiver-core";
import type { NameEntry } from "../scan/name-cache.ts";

/** Tells which names can go without an event. Only those can that the full parser has met and resolved. */
export class NameJudge {
  needs: Needs = {};
  scope: NamespaceMap = NamespaceMap.EMPTY;
  /** How often it has had to work an answer out. */
  effort = 0;

  /** `undefined` if that cannot be told yet. */
  admitsElement(entry: NameEntry): boolean | undefined {
    if (entry.scope !== this.scope && !this.#isResolved(entry)) return undefined;
    if (entry.judgedAsElement !== this.needs) {
      entry.isSkippableElement =
        entry.attributeList === undefined && !this.needs.element?.(entry.resolved as NodeName);
      entry.judgedAsElement = this.needs;
      this.effort++;
    }
    return entry.isSkippableElement;
  }

  admitsAttribute(entry: NameEntry): boolean | undefined {
    if (entry.unqualified === undefined) {
      if (entry.isDeclaration) return false;
      if (entry.prefix === "" || (entry.scope !== this.scope && !this.#isResolved(entry))) return undefined;
    }
    if (entry.judgedAsAttribute !== this.needs) {
      entry.isSkippableAttribute = !this.needs.attribute?.(entry.unqualified ?? (entry.resolved as NodeName));
      entry.judgedAsAttribute = this.needs;
      this.effort++;
    }
    return entry.isSkippableAttribute;
  }

  /** Whether the name still means what it did when the full parser last met it. */
  #isResolved(entry: NameEntry): boolean {
    if (entry.resolved === undefined || this.scope.get(entry.prefix) !== entry.resolved.uri) return false;
    entry.scope = this.scope;
    this.effort++;
    return true;
  }
}
