import { Automaton } from "../automaton/automaton.ts";
import { Term } from "../automaton/term.ts";

const OCCURS = "minOccurs maxOccurs";
const ATTRIBUTES = "(attribute | attributeGroup)* anyAttribute?";
const PARTICLE = "(group | all | choice | sequence)?";
const NESTED = "annotation? (element | group | choice | sequence | any)*";
const FACETS =
  "simpleType? (minExclusive | minInclusive | maxExclusive | maxInclusive | totalDigits | fractionDigits | length " +
  "| minLength | maxLength | enumeration | whiteSpace | pattern)*";
const COMPLEX = `annotation? (simpleContent | complexContent | (${PARTICLE} ${ATTRIBUTES}))`;
const ELEMENT = "annotation? (simpleType | complexType)? (unique | key | keyref)*";
const LOCAL_ELEMENT = "name ref type default fixed nillable form block";
const REDEFINABLE = "simpleType.top | complexType.top | group.top | attributeGroup.top";

/**
 * What the schema for schemas says of each element: its attributes besides `id`, and its children. A suffix tells
 * apart elements of one name. `!` marks a required attribute, and `:` names a form other than its name's.
 */
const RULES: Readonly<Record<string, readonly [attributes: string, children?: string]>> = {
  schema: [
    "targetNamespace version attributeFormDefault:form elementFormDefault:form blockDefault:block finalDefault",
    `(include | import | redefine | annotation)* ((${REDEFINABLE} | element.top | attribute.top | notation) annotation*)*`,
  ],
  include: ["schemaLocation!"],
  import: ["namespace:uri schemaLocation"],
  redefine: ["schemaLocation!", `(annotation | ${REDEFINABLE})*`],
  annotation: ["", "(appinfo | documentation)*"],
  appinfo: ["source"],
  documentation: ["source"],
  notation: ["name! public system"],
  "element.top": ["name! type substitutionGroup default fixed nillable abstract block final", ELEMENT],
  element: [`${LOCAL_ELEMENT} ${OCCURS}`, ELEMENT],
  "element.all": [`${LOCAL_ELEMENT} minOccurs:bit maxOccurs:bit`, ELEMENT],
  "attribute.top": ["name! type default fixed", "annotation? simpleType?"],
  attribute: ["name ref type default fixed form use", "annotation? simpleType?"],
  "attributeGroup.top": ["name!", `annotation? ${ATTRIBUTES}`],
  attributeGroup: ["ref!"],
  anyAttribute: ["namespace processContents"],
  "complexType.top": ["name! abstract mixed block:final final", COMPLEX],
  complexType: ["mixed", COMPLEX],
  simpleContent: ["", "annotation? (restriction.simple | extension.simple)"],
  "restriction.simple": ["base!", `annotation? ${FACETS} ${ATTRIBUTES}`],
  "extension.simple": ["base!", `annotation? ${ATTRIBUTES}`],
  complexContent: ["mixed", "annotation? (restriction.complex | extension.complex)"],
  "restriction.complex": ["base!", `annotation? ${PARTICLE} ${ATTRIBUTES}`],
  "extension.complex": ["base!", `annotation? ${PARTICLE} ${ATTRIBUTES}`],
  "group.top": ["name!", "annotation? (all.named | choice.named | sequence.named)"],
  group: [`ref! ${OCCURS}`],
  all: ["minOccurs:bit maxOccurs:bit", "annotation? element.all*"],
  "all.named": ["", "annotation? element.all*"],
  choice: [OCCURS, NESTED],
  "choice.named": ["", NESTED],
  sequence: [OCCURS, NESTED],
  "sequence.named": ["", NESTED],
  any: [`namespace processContents ${OCCURS}`],
  unique: ["name!", "annotation? selector field+"],
  key: ["name!", "annotation? selector field+"],
  keyref: ["name! refer!", "annotation? selector field+"],
  selector: ["xpath!"],
  field: ["xpath!"],
  "simpleType.top": ["name! final:simpleFinal", "annotation? (restriction | list | union)"],
  simpleType: ["", "annotation? (restriction | list | union)"],
  restriction: ["base", `annotation? ${FACETS}`],
  list: ["itemType", "annotation? simpleType?"],
  union: ["memberTypes", "annotation? simpleType*"],
  minExclusive: ["value! fixed:boolean"],
  minInclusive: ["value! fixed:boolean"],
  maxExclusive: ["value! fixed:boolean"],
  maxInclusive: ["value! fixed:boolean"],
  totalDigits: ["value:positive! fixed:boolean"],
  fractionDigits: ["value:count! fixed:boolean"],
  length: ["value:count! fixed:boolean"],
  minLength: ["value:count! fixed:boolean"],
  maxLength: ["value:count! fixed:boolean"],
  whiteSpace: ["value:whiteSpace! fixed:boolean"],
  enumeration: ["value!"],
  pattern: ["value!"],
};

export interface Rule {
  /** From each name to its form. */
  readonly attributes: ReadonlyMap<string, string>;
  readonly required: readonly string[];
  /** The symbols of the children's local names. The leaves are the names of their rules. */
  readonly symbols: ReadonlyMap<string, number>;
  readonly children: Automaton<string>;
}

const compiled = /* @__PURE__ */ new Map<string, Rule>();

export function elementOf(rule: string): string {
  return rule.split(".")[0];
}

export function ruleOf(name: string): Rule {
  const known = compiled.get(name);
  if (known) return known;
  const [attributes, children = "annotation?"] = RULES[name];
  const written = [...`id ${attributes}`.matchAll(/(\w+)(?::(\w+))?(!?)/g)];
  const names = [...new Set(children.match(/[\w.]+/g)?.map(elementOf))];
  const rule = {
    attributes: new Map(written.map(([, attribute, form]) => [attribute, form ?? attribute])),
    required: written.filter((match) => match[3] === "!").map((match) => match[1]),
    symbols: new Map(names.map((child, symbol) => [child, symbol])),
    children: new Automaton(
      readTerm([...(`(${children})`.match(/[\w.]+|\S/g) ?? [])]),
      (leaf, symbol) => elementOf(leaf) === names[symbol],
    ),
  };
  compiled.set(name, rule);
  return rule;
}

function readTerm(tokens: string[]): Term<string> {
  const first = tokens.shift() as string;
  const members: Term<string>[] = [];
  let kind: Term<string>["kind"] = first === "(" ? "sequence" : "leaf";
  while (kind !== "leaf" && tokens[0] !== ")") {
    if (tokens[0] === "|") {
      tokens.shift();
      kind = "choice";
    }
    members.push(readTerm(tokens));
  }
  if (kind !== "leaf") tokens.shift();
  const sign = /^[?*+]$/.test(tokens[0] ?? "") ? tokens.shift() : "";
  const [min, max] = [sign === "?" || sign === "*" ? 0 : 1, sign === "*" || sign === "+" ? Infinity : 1];
  return new Term<string>(kind, kind === "leaf" ? first : members, min, max);
}
