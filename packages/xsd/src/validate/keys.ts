import { copyString, type StartTag } from "@x/receiver-core";
import type { IdentityConstraint, KeyPath, NameTest, Type } from "../components.ts";
import { type Atom, valueKey } from "../datatypes/check.ts";
import type { Name } from "../names.ts";
import { textTypeOf } from "../types.ts";
import { quote } from "../wording.ts";
import { type Findings, type Spot, spotOf } from "./findings.ts";
import { Content, type Frame } from "./frame.ts";
import { KeyTable } from "./key-tables.ts";

/** An attribute with its value, which it lacks if it has been reported as invalid. */
export interface TypedAttribute {
  readonly name: Name;
  readonly atoms: readonly Atom[] | undefined;
}

/** A constraint on an open element. */
interface Scope {
  readonly constraint: IdentityConstraint;
  readonly depth: number;
  readonly table: KeyTable;
  /** For a keyref: the first use of each key that has not come yet. */
  readonly awaited: Map<string, Spot & { readonly shown: string }>;
  /** Whether an error may have hidden one of the keys that it refers to. */
  mayLackKeys: boolean;
}

/** An open element that a selector has picked. */
interface Target {
  readonly scope: Scope;
  readonly depth: number;
  readonly values: (readonly Atom[] | undefined)[];
  /** For each field, the depth of the node that it has found. */
  readonly foundAt: (number | undefined)[];
  /** Whether an error has been reported that leaves it without a key. */
  isSpoilt: boolean;
}

function passes({ uri, localName }: NameTest, name: Name): boolean {
  return (localName === undefined || localName === name.localName) && (uri === undefined || uri === name.uri);
}

/** Whether the steps lead from the element at `depth` to `frame`. */
function leadsTo({ steps, isAtAnyDepth }: KeyPath, depth: number, frame: Frame): boolean {
  const spare = frame.depth - depth - steps.length;
  if (spare < 0 || (spare > 0 && !isAtAnyDepth)) return false;
  for (let i = steps.length - 1, at = frame; i >= 0; i--, at = at.parent as Frame)
    if (!passes(steps[i], at.tag.name)) return false;
  return true;
}

function describe({ kind, name }: IdentityConstraint): string {
  return `the ${kind === "unique" ? "unique constraint" : kind} ${name.localName}`;
}

/** `xs:unique`, `xs:key` and `xs:keyref`. */
export class Keys {
  readonly #findings: Findings;
  readonly #scopes: Scope[] = [];
  readonly #targets: Target[] = [];
  /** By depth, the tables that have come up from ended children, since a keyref further out may need them. */
  readonly #risen = new Map<number, Map<IdentityConstraint, KeyTable>>();
  /** How far below its target any field looks. */
  #reach = 0;
  /** Scopes inside one another find the same fault, which is reported once. */
  #lastFault: { readonly tag: StartTag; readonly constraint: IdentityConstraint } | undefined;

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  get isActive(): boolean {
    return this.#scopes.length > 0;
  }

  start(frame: Frame, attributes: readonly TypedAttribute[]): void {
    const { depth } = frame;
    for (const constraint of frame.declaration?.constraints ?? []) {
      this.#scopes.push({ constraint, depth, table: new KeyTable(), awaited: new Map(), mayLackKeys: false });
      for (const { paths } of constraint.fields)
        for (const path of paths)
          this.#reach = Math.max(this.#reach, path.isAtAnyDepth ? Infinity : path.steps.length);
    }
    for (const scope of this.#scopes) {
      if (!scope.constraint.selector.some((path) => leadsTo(path, scope.depth, frame))) continue;
      this.#findings.hold(0);
      this.#targets.push({ scope, depth, values: [], foundAt: [], isSpoilt: false });
    }
    for (const target of this.#targetsNear(depth)) {
      target.scope.constraint.fields.forEach(({ paths }, field) => {
        const leading = paths.filter((path) => leadsTo(path, target.depth, frame));
        if (leading.length === 0) return;
        if (leading.some((path) => path.attribute === undefined) && this.#find(target, field, frame, depth))
          frame.isField = true;
        for (const { name, atoms } of attributes) {
          const isFound = leading.some(({ attribute }) => attribute !== undefined && passes(attribute, name));
          if (isFound && this.#find(target, field, frame, -1)) this.#take(target, field, atoms);
        }
      });
    }
  }

  /** An error inside the open targets may be why they lack a field. */
  spoil(): void {
    for (const target of this.#targets) target.isSpoilt = true;
  }

  /** An error leaves an element unread, with whatever keys it holds. */
  overlook(): void {
    this.spoil();
    for (const scope of this.#scopes) scope.mayLackKeys = true;
  }

  /** @param atoms Its value, if it is a field and has a valid one. */
  end(frame: Frame, atoms: readonly Atom[] | undefined): void {
    const { depth } = frame;
    if (frame.isField) for (const target of this.#targetsNear(depth)) this.#endField(target, frame, atoms);
    while (this.#targets.at(-1)?.depth === depth) this.#endTarget(this.#targets.pop() as Target, frame);
    if (this.#scopes.at(-1)?.depth === depth || this.#risen.has(depth)) this.#endScopes(depth);
  }

  #targetsNear(depth: number): Target[] {
    return this.#targets.slice(
      this.#targets.findLastIndex((target) => target.depth < depth - this.#reach) + 1,
    );
  }

  #find(target: Target, field: number, frame: Frame, depth: number): boolean {
    const isFirst = target.foundAt[field] === undefined;
    const { constraint } = target.scope;
    if (isFirst) target.foundAt[field] = depth;
    else
      this.#refuse(
        target,
        "3",
        `the field ${constraint.fields[field].text} of ${describe(constraint)} finds more than one node`,
        frame,
      );
    return isFirst;
  }

  #take(target: Target, field: number, atoms: readonly Atom[] | undefined): void {
    target.values[field] = atoms;
    if (atoms === undefined) target.isSpoilt = true;
  }

  #endField(target: Target, frame: Frame, atoms: readonly Atom[] | undefined): void {
    const { constraint } = target.scope;
    for (const [field, depth] of target.foundAt.entries()) {
      if (depth !== frame.depth) continue;
      target.foundAt[field] = -1;
      const subject = `${frame.label} is a field of ${describe(constraint)}`;
      if (constraint.kind === "key" && frame.declaration?.isNillable)
        this.#refuse(target, "4.2.3", `${subject}, and so cannot be nillable`, frame);
      else if (frame.content === Content.text) this.#take(target, field, atoms);
      else if (textTypeOf(frame.type as Type) === undefined)
        this.#refuse(target, "3", `${subject}, and so needs a simple type`, frame);
    }
  }

  #endTarget(target: Target, frame: Frame): void {
    const { scope, values } = target;
    const { constraint, table, awaited } = scope;
    this.#findings.release(1);
    const missing = constraint.fields.find((_, field) => values[field] === undefined);
    if (missing && constraint.kind === "key")
      this.#refuse(
        target,
        "4.2.1",
        `${frame.label} lacks ${missing.text}, which ${describe(constraint)} requires`,
        frame,
      );
    if (missing && target.isSpoilt)
      for (const other of this.#scopes) other.mayLackKeys ||= other.constraint.refer === constraint;
    if (missing) return;
    const whole = values as readonly (readonly Atom[])[];
    const key = copyString(whole.map(valueKey).join("\0\0\0"));
    const show = (): string =>
      whole.map((atoms) => quote(atoms.map(({ text }) => text).join(" "))).join(", ");
    const line = table.lines.get(key);
    if (constraint.kind === "keyref") {
      const isKnown = this.#scopes.some(
        (it) => it.constraint === constraint.refer && it.depth === scope.depth && it.table.lines.has(key),
      );
      if (isKnown || awaited.has(key)) return;
      const spot = spotOf(frame);
      awaited.set(key, { ...spot, shown: show() });
      table.cost += this.#findings.hold(key.length + spot.path.length);
    } else if (line === undefined) {
      table.lines.set(key, frame.tag.location.line);
      table.cost += this.#findings.hold(key.length);
    } else {
      const problem = `${show()} is used already${line ? `, in line ${line}` : ""}, which ${describe(constraint)} forbids`;
      this.#refuse(target, constraint.kind === "key" ? "4.2.2" : "4.1", problem, frame);
    }
  }

  #endScopes(depth: number): void {
    const ended = this.#scopes.splice(this.#scopes.findLastIndex((scope) => scope.depth < depth) + 1);
    const tables = this.#risen.get(depth) ?? new Map<IdentityConstraint, KeyTable>();
    this.#risen.delete(depth);
    for (const table of tables.values()) table.dropConflicts();
    for (const { constraint, table } of ended)
      tables.set(constraint, KeyTable.join(tables.get(constraint), table, false));
    for (const { constraint, awaited } of ended.filter((scope) => !scope.mayLackKeys)) {
      const refer = constraint.refer as IdentityConstraint;
      for (const [key, spot] of awaited)
        if (!tables.get(refer)?.lines.has(key))
          this.#findings.reportAt(
            "cvc-identity-constraint.4.3",
            `${spot.shown} is no value of ${describe(refer)}, as ${describe(constraint)} requires`,
            spot,
          );
    }
    for (const [constraint, table] of tables) {
      if (this.#scopes.some((scope) => scope.constraint.refer === constraint)) {
        const above = this.#risen.get(depth - 1) ?? new Map<IdentityConstraint, KeyTable>();
        this.#risen.set(depth - 1, above.set(constraint, KeyTable.join(above.get(constraint), table, true)));
      } else {
        this.#findings.release(table.cost);
      }
    }
  }

  #refuse(target: Target, clause: string, problem: string, frame: Frame): void {
    const [{ constraint }, { tag }] = [target.scope, frame];
    const isEcho =
      (target.isSpoilt && clause !== "4.1" && clause !== "4.2.2") ||
      (this.#lastFault?.tag === tag && this.#lastFault.constraint === constraint);
    this.#lastFault = { tag, constraint };
    if (!isEcho) this.#findings.report(`cvc-identity-constraint.${clause}`, problem, frame);
    target.isSpoilt = true;
  }
}
