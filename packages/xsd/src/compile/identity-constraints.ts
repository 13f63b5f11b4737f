import type { IdentityConstraint, KeyPath, NameTest } from "../components.ts";
import { isLocalName } from "../datatypes/strings.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { counted, quote } from "../wording.ts";
import type { Compilation } from "./compilation.ts";
import { nameOf } from "./definitions.ts";

export function identityConstraintOf(node: SchemaNode, compilation: Compilation): IdentityConstraint {
  return compilation.once(node, "c-props-correct.1", () => {
    const [selector, ...fields] = node.children;
    const text = node.get("refer");
    const refer = text === undefined ? undefined : compilation.refer("key", node, text, identityConstraintOf);
    if (refer?.kind === "keyref")
      node.fail("c-props-correct.1", `"${text}" is a keyref; expected a key or a unique`);
    if (refer && refer.fields.length !== fields.length)
      node.fail(
        "c-props-correct.2",
        `the keyref has ${counted(fields.length, "field")}, but "${text}" has ${refer.fields.length}`,
      );
    return {
      kind: node.kind as IdentityConstraint["kind"],
      name: nameOf(node),
      selector: pathsOf(selector),
      fields: fields.map((field) => ({ text: (field.get("xpath") as string).trim(), paths: pathsOf(field) })),
      refer,
    };
  });
}

// Path ::= ('.//')? (Step '/')* (Step | '@' NameTest)    Step ::= '.' | NameTest
function pathsOf(node: SchemaNode): KeyPath[] {
  const text = node.get("xpath") as string;
  const fail = (problem: string): never =>
    node.fail(
      node.kind === "field" ? "c-fields-xpaths" : "c-selector-xpath",
      `the ${node.kind} ${quote(text)} ${problem}`,
    );
  const testOf = (written: string): NameTest => {
    const [, prefix, local = ""] = /^(?:([^:]+):)?([^:]+)$/.exec(written.trim()) ?? [];
    if (local !== "*" && !isLocalName(local))
      fail('can only go down by names, "*" and ".", after an optional ".//"');
    const localName = local === "*" ? undefined : local;
    if (prefix === undefined) return { uri: localName && "", localName };
    return {
      uri: node.written.namespaces.get(prefix) ?? fail(`has the undeclared prefix "${prefix}"`),
      localName,
    };
  };
  return text.split("|").map((path) => {
    const start = /^\s*\.\s*\/\//.exec(path)?.[0] ?? "";
    const steps = path
      .slice(start.length)
      .split("/")
      .map((step) => step.trim());
    const [, attribute] = /^(?:@|attribute\s*::)(.*)$/s.exec(steps.at(-1) as string) ?? [];
    if (attribute !== undefined && node.kind === "selector") fail("must select elements");
    if (attribute !== undefined) steps.pop();
    return {
      isAtAnyDepth: start !== "",
      steps: steps.filter((step) => step !== ".").map((step) => testOf(step.replace(/^child\s*::/, ""))),
      attribute: attribute === undefined ? undefined : testOf(attribute),
    };
  });
}
