import type { Components } from "../components.ts";
import { BUILT_IN_TYPES } from "../datatypes/built-ins.ts";
import { type Name, NameMap } from "../names.ts";
import type { Budget } from "../read/budget.ts";
import type { Loader } from "../read/loader.ts";
import type { SchemaNode } from "../read/schema-node.ts";
import { ANY_TYPE } from "../types.ts";
import { attributeGroupOf, attributeOf } from "./attributes.ts";
import { XML_ATTRIBUTES } from "./built-in-attributes.ts";
import { Compilation } from "./compilation.ts";
import { typeOf } from "./complex-types.ts";
import { Definitions, nameOf } from "./definitions.ts";
import { elementOf } from "./elements.ts";
import { namedGroupOf } from "./particles.ts";

/** Builds and checks every definition of the files, whether anything uses it or not. */
export function componentsOf(loader: Loader, budget: Budget): Components {
  const compilation = new Compilation(new Definitions(loader), budget);
  const components: Components = {
    elements: new NameMap(),
    localElements: new NameMap(),
    attributes: new NameMap(),
    types: new NameMap(),
  };
  for (const type of [ANY_TYPE, ...BUILT_IN_TYPES.values()]) components.types.set(type.name as Name, type);
  for (const attribute of XML_ATTRIBUTES) components.attributes.set(attribute.name, attribute);
  // A redefinition comes after what it replaces.
  for (const node of compilation.definitions.all) define(node, compilation, components);
  for (const work of compilation.deferred) work();
  for (const check of compilation.checks) check();
  for (const element of compilation.localElements) {
    const namesakes = components.localElements.get(element.name);
    if (namesakes) namesakes.push(element);
    else components.localElements.set(element.name, [element]);
  }
  return components;
}

function define(
  node: SchemaNode,
  compilation: Compilation,
  { elements, attributes, types }: Components,
): void {
  const { kind } = node;
  if (kind === "element") elements.set(nameOf(node), elementOf(node, compilation));
  else if (kind === "attribute") attributes.set(nameOf(node), attributeOf(node, compilation));
  else if (kind === "group") namedGroupOf(node, compilation);
  else if (kind === "attributeGroup") attributeGroupOf(node, compilation);
  else if (kind !== "notation") types.set(nameOf(node), typeOf(node, compilation));
  else if (!node.has("public") && !node.has("system"))
    node.fail("s4s-att-must-appear", "xs:notation needs the attribute public or system");
}
