import { isNCName } from "@x/receiver-core";
import type { Fields } from "@x/select";
import { Failure } from "../system/failure.ts";

/** One `--field`. */
export interface Field {
  readonly name: string | undefined;
  readonly expression: string;
  readonly isList: boolean;
}

/** No expression has `[]` outside a literal, so anything may come before it. */
const LIST = /^([^'"=]*)\[\](?:=(.*))?$/s;
/** What shows that the text before the first "=" is the start of an expression, and no name. */
const EXPRESSION_MARK = /[[\](){}@/'"<>!$|*]|::|.\+|^\.\.?$|\s$/s;
/** The "(kg)" of "Weight (kg)". */
const UNIT = / \([^()]*\)$/;

/** Reads `EXPR`, `NAME=EXPR`, `NAME[]=EXPR` or `EXPR[]`. */
export function addField(text: string, earlier: readonly Field[] = []): Field[] {
  const list = LIST.exec(text);
  const equals = text.indexOf("=");
  let field: Field = { name: undefined, expression: text, isList: false };
  if (list) {
    const [, before, after] = list;
    field = {
      name: after === undefined ? undefined : before || undefined,
      expression: after ?? before,
      isList: true,
    };
  } else if (equals > 0 && !EXPRESSION_MARK.test(text.slice(0, equals).replace(UNIT, ""))) {
    field = { name: text.slice(0, equals), expression: text.slice(equals + 1), isList: false };
  }
  if (field.expression.trim() === "") throw new Failure("It must look like EXPR, NAME=EXPR or NAME[]=EXPR.");
  return [...earlier, field];
}

/** The fields by name, in their order. One without a name is called by its expression, and `@id` is `id`. */
export function nameFields(fields: readonly Field[]): Map<string, Fields[string]> {
  const given = fields.map(({ name, expression }) => name ?? expression);
  const named = new Map<string, Fields[string]>();
  for (const { name, expression, isList } of fields) {
    const key = name ?? defaultName(expression, given);
    if (named.has(key)) throw new Failure(`two fields are called "${key}"; name them with --field NAME=EXPR`);
    named.set(key, isList ? [expression] : expression);
  }
  return named;
}

/** As in a table without `--field`, since a heading that starts with "@" would be taken for a formula. */
function defaultName(expression: string, taken: readonly string[]): string {
  const bare = expression.slice(1);
  if (!expression.startsWith("@") || !bare.split(":").every(isNCName)) return expression;
  return taken.includes(bare) ? `./${expression}` : bare;
}
