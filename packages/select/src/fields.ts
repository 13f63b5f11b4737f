import { copyString, XmlError } from "@x/receiver-core";
import { Evaluator } from "./evaluate/compile.ts";
import type { Node } from "./evaluate/node.ts";
import { inOrder } from "./evaluate/node-sets.ts";
import { type Evaluate, type Run, textOf } from "./evaluate/run.ts";
import type { Fields } from "./inference.ts";
import type { PathOptions } from "./options.ts";
import type { Reading } from "./stream/plan.ts";
import type { Expression } from "./syntax/expression.ts";
import { readExpression } from "./syntax/reader.ts";

class Field implements Reading {
  readonly name: string;
  readonly text: string;
  readonly expression: Expression;
  readonly read: Evaluate<unknown>;
  /** Whether the last record had more nodes than the one that was read, and how many records have had. */
  hasMore = false;
  recordsWithMore = 0;

  constructor(name: string, declared: Fields[string], options: PathOptions) {
    const isList = Array.isArray(declared);
    const text: unknown = isList && declared.length === 1 ? declared[0] : declared;
    if (typeof text !== "string")
      throw new XmlError("XML_BAD_OPTION", `the field "${name}" must be an expression, or one in an array`);
    this.name = name;
    this.text = text;
    this.expression = readExpression(text, options, "context");
    if (this.expression.type === "nodes") {
      const nodes = new Evaluator().nodes(this.expression);
      this.read = isList
        ? (node, run) => nodes.all(node, run).map((it) => copyString(textOf(it, run)))
        : this.#firstOf(inOrder(nodes));
    } else {
      const value = new Evaluator().value(this.expression);
      const kept =
        this.expression.type === "string"
          ? (node: Node, run: Run) => copyString(value(node, run) as string)
          : value;
      this.read = isList ? (node, run) => [kept(node, run)] : kept;
    }
  }

  #firstOf(walk: ReturnType<typeof inOrder>): Evaluate<string | null> {
    let first: string | null = null;
    let isFirstKnown = false;
    const visit = (node: Node, run: Run): boolean => {
      if (first !== null) return true;
      first = textOf(node, run);
      isFirstKnown = run.blockedOn === undefined;
      return false;
    };
    return (record, run) => {
      first = null;
      isFirstKnown = false;
      this.hasMore = walk(record, run, visit);
      // Whether there is a second is not worth holding more than the record for.
      if (isFirstKnown && run.blockedOn !== undefined && run.blockedOn.order < record.order)
        run.blockedOn = undefined;
      return first === null ? null : copyString(first);
    };
  }
}

/** Reads the fields of records. */
export class FieldReader {
  /** The field that was read last, which is the one to blame if it has to wait. */
  step = "";
  readonly fields: readonly Field[];
  readonly #blank: Record<string, unknown>;

  constructor(declared: Fields, options: PathOptions) {
    this.fields = Object.entries(declared).map(([name, field]) => new Field(name, field, options));
    // A copy of this has each name as its own property, so a field called __proto__ is one like any other.
    this.#blank = Object.fromEntries(this.fields.map(({ name }) => [name, null]));
  }

  /** The result is void if it leaves the run blocked. */
  read(node: Node, run: Run): Record<string, unknown> {
    const record = { ...this.#blank };
    run.isForOutput = true;
    for (let i = 0; i < this.fields.length && run.blockedOn === undefined; i++) {
      const field = this.fields[i];
      this.step = field.text;
      record[field.name] = field.read(node, run);
    }
    run.isForOutput = false;
    if (run.blockedOn === undefined)
      for (const field of this.fields) if (field.hasMore) field.recordsWithMore++;
    return record;
  }

  /** A warning for each field that has left nodes out since this was last asked. */
  takeWarnings(): XmlError[] {
    return this.fields.flatMap((field) => {
      const { name, recordsWithMore: count } = field;
      field.recordsWithMore = 0;
      const records = `${count} record${count === 1 ? "" : "s"}`;
      const message = `the field "${name}" has only the first of several nodes in ${records}; make it a list to have all`;
      return count === 0 ? [] : [new XmlError("XML_FIELD_REPEATS", message)];
    });
  }
}
