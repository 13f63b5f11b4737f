import {
  fixNamespaces,
  type NamespaceBinding,
  NamespaceMap,
  type NodeName,
  type StartTag,
  XML_NAMESPACE,
} from "@x/receiver-core";
import { compareText } from "./order.ts";

/** The names of a start tag, and the declarations that its canonical form has, in any order. */
export interface Rendered extends Pick<StartTag, "name" | "attributes"> {
  readonly declarations: readonly NamespaceBinding[];
}

/** Decides which namespaces each element declares. */
export interface NamespaceRule {
  enter(tag: StartTag): Rendered;
  leave(): void;
  /** The bindings that the output has at this point, unless its prefixes are not the input's. */
  scope?(): NamespaceMap;
}

const NONE: readonly NamespaceBinding[] = [];

/** Canonical XML 1.0 §2.3: whatever differs from the parent. */
export function inclusive(): NamespaceRule {
  const scopes = [NamespaceMap.EMPTY];
  return {
    enter(tag) {
      const outer = scopes[scopes.length - 1];
      const { name, attributes, namespaces } = fixNamespaces(tag, outer);
      scopes.push(namespaces);
      if (namespaces === outer) return { name, attributes, declarations: NONE };
      const declarations = namespaces
        .declarationsSince(outer)
        .filter(({ prefix, uri }) => prefix === "" || uri !== "");
      return { name, attributes, declarations };
    },
    leave: () => void scopes.pop(),
    scope: () => scopes[scopes.length - 1],
  };
}

/** The names whose namespaces an element visibly uses. */
function usedNames({ name, attributes }: StartTag): NodeName[] {
  const names = [name];
  for (const attribute of attributes) if (attribute.name.uri !== "") names.push(attribute.name);
  return names;
}

/** Exclusive Canonical XML §3: what the names use and what is `listed`, unless an ancestor's output has it. */
export function exclusive(listed: readonly string[]): NamespaceRule {
  const scopes = [NamespaceMap.EMPTY];
  return {
    enter(given) {
      const tag = fixNamespaces(given);
      const outer = scopes[scopes.length - 1];
      const wanted: NamespaceBinding[] = usedNames(tag);
      for (const prefix of listed) {
        const uri = tag.namespaces.get(prefix);
        if (uri !== undefined) wanted.push({ prefix, uri });
      }
      const missing = wanted.filter(({ prefix, uri }) => outer.get(prefix) !== uri);
      const scope = missing.length === 0 ? outer : outer.declare(missing);
      scopes.push(scope);
      const declarations = scope === outer ? NONE : scope.declarationsSince(outer);
      return { name: tag.name, attributes: tag.attributes, declarations };
    },
    leave: () => void scopes.pop(),
    scope: () => scopes[scopes.length - 1],
  };
}

/** Canonical XML 2.0's sequential rewriting: as exclusive, with each URI's prefix numbered on first use. */
export function sequential(): NamespaceRule {
  const prefixes = new Map([[XML_NAMESPACE, "xml"]]);
  const inScope = new Map([[XML_NAMESPACE, true]]);
  const declared: (readonly NamespaceBinding[])[] = [];
  const rename = ({ uri, localName }: NodeName): NodeName => ({
    prefix: prefixes.get(uri) as string,
    uri,
    localName,
  });
  return {
    enter(tag) {
      const missing = new Set(usedNames(tag).flatMap(({ uri }) => (inScope.get(uri) ? [] : [uri])));
      const declarations = [...missing].sort(compareText).map((uri) => {
        const prefix = prefixes.get(uri) ?? `n${prefixes.size - 1}`;
        prefixes.set(uri, prefix);
        inScope.set(uri, true);
        return { prefix, uri };
      });
      declared.push(declarations);
      const attributes = tag.attributes.map((it) =>
        it.name.uri === "" ? it : { ...it, name: rename(it.name) },
      );
      return { name: rename(tag.name), attributes, declarations };
    },
    leave() {
      for (const { uri } of declared.pop() ?? NONE) inScope.set(uri, false);
    },
  };
}
