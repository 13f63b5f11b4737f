import { XmlError } from "@x/receiver-core";
import { CHILDREN, NAME } from "./format.ts";
import type { SefOptions } from "./parse.ts";
import { type Member, readTree } from "./tree.ts";

/**
 * The text of an export file with some of the root's attributes or stamps set, and every other character as
 * it was. A new key goes last, laid out like the root's name.
 */
export function editSef(
  json: string,
  values: Readonly<Record<string, string>>,
  options: SefOptions = {},
): string {
  const root = readTree(json, options.systemId);
  const model = root.members.get(NAME) as Member;
  let indentStart = model.keyStart;
  while (/\s/.test(json[indentStart - 1])) indentStart--;
  const [indent, colon] = [
    json.slice(indentStart, model.keyStart),
    json.slice(model.keyEnd, model.valueStart),
  ];

  const edits = Object.entries(values).map(([key, value]) => {
    if (key === NAME || key === CHILDREN)
      throw new XmlError("XML_BAD_OPTION", `"${key}" is not an attribute`);
    const old = root.members.get(key);
    const text = JSON.stringify(value);
    if (old === undefined)
      return { from: root.end, to: root.end, text: `,${indent}${JSON.stringify(key)}${colon}${text}` };
    return {
      from: old.valueStart,
      to: old.valueEnd,
      text: old.value === value ? json.slice(old.valueStart, old.valueEnd) : text,
    };
  });
  let edited = "";
  let copied = 0;
  for (const { from, to, text } of edits.sort((a, b) => a.from - b.from)) {
    edited += json.slice(copied, from) + text;
    copied = to;
  }
  return edited + json.slice(copied);
}
