import type { Random } from "../mutate.ts";

/** Enough of an element for the samples, which have no comments or references. */
interface Node {
  name: string;
  readonly attributes: Map<string, string>;
  children: (Node | string)[];
}

function read(xml: string): Node {
  const open: Node[] = [{ name: "", attributes: new Map(), children: [] }];
  for (const [token, slash, name, rest] of xml.matchAll(/<(\/?)([\w:]+)([^>]*)>|[^<]+/g)) {
    const { children } = open[open.length - 1];
    if (name === undefined) {
      if (token.trim() !== "") children.push(token);
    } else if (slash) {
      open.pop();
    } else {
      const attributes = new Map(
        [...rest.matchAll(/([\w:]+)="([^"]*)"/g)].map(([, key, value]) => [key, value]),
      );
      const node = { name, attributes, children: [] };
      children.push(node);
      if (!rest.endsWith("/")) open.push(node);
    }
  }
  return open[0].children[0] as Node;
}

function write(node: Node | string): string {
  if (typeof node === "string") return node;
  const attributes = [...node.attributes].map(([key, value]) => ` ${key}="${value}"`).join("");
  return `<${node.name}${attributes}>${node.children.map(write).join("")}</${node.name}>`;
}

function elementsOf(node: Node | string): Node[] {
  return typeof node === "string" ? [] : [node, ...node.children.flatMap(elementsOf)];
}

/** A well-formed copy of `xml` with a few changes, which draw on its own names and on `values`. */
export function mutated(xml: string, values: readonly string[], random: Random): string {
  const pick = <Item>(list: readonly Item[]): Item => list[random(list.length)];
  const root = read(xml);
  const elements = elementsOf(root);
  const attributes = elements
    .flatMap((node) => [...node.attributes])
    .filter(([key]) => !key.startsWith("xmlns"));
  const someValue = (): string => (random(3) === 0 ? pick(attributes)[1] : pick(values));
  for (let left = 1 + random(2); left > 0; left--) {
    const node = pick(elementsOf(root));
    const { children } = node;
    const [at, own] = [
      random(children.length + 1),
      [...node.attributes.keys()].filter((key) => !key.startsWith("xmlns")),
    ];
    pick([
      () => children.splice(at, 1),
      () => children.splice(at, 0, ...structuredClone(children.slice(at, at + 1))),
      () => children.splice(random(children.length), 0, ...children.splice(at, 1)),
      () => children.splice(at, 0, structuredClone(pick(elements.slice(1)))),
      () => children.every((child) => typeof child === "string") && children.splice(0, Infinity, someValue()),
      () => children.splice(at, 0, someValue()),
      () => Object.assign(node, { name: pick(elements).name }),
      () => node.attributes.set(...pick(attributes)),
      () => own.length > 0 && node.attributes.set(pick(own), someValue()),
      () => own.length > 0 && node.attributes.delete(pick(own)),
    ])();
  }
  return write(root);
}
