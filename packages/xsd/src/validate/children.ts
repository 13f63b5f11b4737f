import type { Components, ElementDeclaration } from "../components.ts";
import type { ChildSymbol, ContentModel, ContentState, Leaf } from "../content/content-model.ts";
import { inNamespace, spell } from "../names.ts";
import { allows } from "../wildcard.ts";
import { listed } from "../wording.ts";
import { advise } from "./advice.ts";
import { describeIncomplete, describeMisfit } from "./content-errors.ts";
import type { Findings } from "./findings.ts";
import { Content, type Frame } from "./frame.ts";
import { hasStatedType } from "./instance-attributes.ts";
import { Recovery } from "./recovery.ts";
import { findRoute } from "./routes.ts";

/**
 * How an element is to be checked: by a declaration; `lax`, as far as anything in it is declared; or not at all,
 * because the schema says `skip` or because it is `refused`, which has been reported.
 */
export type Assessment = ElementDeclaration | "lax" | "skip" | "refused";

/** Finds the declaration of each element, and holds the children of each to its content model. */
export class Children {
  readonly #components: Components;
  readonly #findings: Findings;

  constructor(components: Components, findings: Findings) {
    this.#components = components;
    this.#findings = findings;
  }

  /** @param isRecord Whether it has been taken out of a document, so that its declaration may be a local one. */
  assessOutermost(frame: Frame, isRecord: boolean): Assessment {
    const { name, namespaces } = frame.tag;
    const { elements, localElements } = this.#components;
    const global = elements.get(name);
    if (global) return global;
    const [local, ...namesakes] = localElements.get(name) ?? [];
    const isClear = namesakes.every(
      (it) =>
        it.type === local.type && it.isNillable === local.isNillable && it.value?.key === local.value?.key,
    );
    if (isRecord && local && isClear) return local;
    if (hasStatedType(frame.tag)) return "lax";
    const roots = elements.names();
    let cure = advise(name, isRecord ? [...roots, ...localElements.names()] : roots, namespaces)?.advice;
    if (local)
      cure = isRecord
        ? "it has several types, by where it stands, so validate an element around it"
        : "it is declared only inside other elements";
    cure ??=
      roots.length > 0
        ? `expected ${listed(roots.map((root) => `<${spell(root, namespaces)}>`))}`
        : "it declares none";
    const where = name.uri === "" || cure.includes(name.uri) ? "" : ` ${inNamespace(name.uri)}`;
    this.#findings.report(
      "cvc-elt.1",
      `${frame.label}${where} is no root element of the schema; ${cure}`,
      frame,
    );
    return "refused";
  }

  assess(frame: Frame, parent: Frame): Assessment {
    const { model, recovery } = parent;
    if (model === undefined) return this.#refuseChild(frame, parent);
    const symbol = model.symbolOf(frame.tag.name);
    frame.symbol = symbol;
    const state = parent.state as ContentState;
    const next =
      recovery === undefined
        ? (state.next[symbol.number] ?? model.automaton.step(state, symbol.number))
        : null;
    if (next === null) return this.#recover(frame, parent, model, symbol);
    parent.state = next;
    return this.#assessmentBy(next.leaf as Leaf, frame, symbol);
  }

  /** At the end of an element that has a content model. */
  checkComplete(frame: Frame): void {
    const { recovery, state } = frame;
    if (recovery ? recovery.mayEnd() : state?.isFinal) return;
    this.#findings.report(
      "cvc-complex-type.2.4.b",
      describeIncomplete(frame, recovery?.state ?? (state as ContentState)),
      frame,
    );
  }

  #assessmentBy(leaf: Leaf, frame: Frame, symbol: ChildSymbol): Assessment {
    if (leaf.kind === "element")
      return leaf.substitutes.length === 0 ? leaf : (symbol.declarations.get(leaf) as ElementDeclaration);
    if (leaf.process === "skip") return "skip";
    const { name, namespaces } = frame.tag;
    const { elements } = this.#components;
    const declaration = elements.get(name);
    if (declaration || leaf.process === "lax" || hasStatedType(frame.tag)) return declaration ?? "lax";
    const guess = advise(
      name,
      elements.names().filter(({ uri }) => allows(leaf, uri)),
      namespaces,
    );
    const cure = guess?.advice ?? `add the schema that declares it ${inNamespace(name.uri)}`;
    this.#findings.report(
      "cvc-complex-type.2.4.c",
      `${frame.label} is not declared, and the wildcard that allows it is strict; ${cure}`,
      frame,
    );
    return "refused";
  }

  #recover(frame: Frame, parent: Frame, model: ContentModel, symbol: ChildSymbol): Assessment {
    parent.recovery ??= new Recovery(model, parent.state as ContentState);
    const { recovery } = parent;
    if (recovery.step(symbol)) {
      parent.state = recovery.state;
      if (recovery.isOver) parent.recovery = undefined;
      return this.#assessmentBy(recovery.state.leaf as Leaf, frame, symbol);
    }
    const { state } = recovery;
    const route = findRoute(model, state, symbol);
    if (recovery.pass(symbol, route)) {
      const code =
        model.automaton.expected(state).length > 0 ? "cvc-complex-type.2.4.a" : "cvc-complex-type.2.4.d";
      this.#findings.report(code, describeMisfit(frame, symbol, state, route), frame);
    }
    // An element that is only out of place can still be checked.
    return symbol.declarations.values().next().value ?? "refused";
  }

  #refuseChild(frame: Frame, parent: Frame): Assessment {
    if (!parent.isSpoilt) {
      const textOnly = parent.type?.kind === "simple" ? "cvc-type.3.1.2" : "cvc-complex-type.2.2";
      const [code, reason] =
        parent.content === Content.text ? [textOnly, "can hold only text"] : whyEmpty(parent);
      this.#findings.report(code, `${frame.label} is not allowed in ${parent.label}, which ${reason}`, frame);
    }
    parent.isSpoilt = true;
    return "refused";
  }
}

export function whyEmpty({ content }: Frame): [code: string, reason: string] {
  return content === Content.nil
    ? ["cvc-elt.3.2.1", "has xsi:nil and must be empty"]
    : ["cvc-complex-type.2.1", "must be empty"];
}
