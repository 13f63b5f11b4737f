import type { NodeName } from "./names.ts";
import type { NameCoder } from "./receiver.ts";
import type { StartTag } from "./tag.ts";

/** Under this key, a `NamePool` notes itself on the names that it has coded. */
const POOL = /* @__PURE__ */ Symbol.for("xmlpipe.namePool");

/** `changed`, with its new names and bindings coded in the pool that `original` was coded in. */
export function recoded(changed: StartTag, original: StartTag): StartTag {
  const old = original.name;
  if (old.code === undefined) return changed;
  const pool = (old as { [POOL]?: NameCoder })[POOL];
  // Without the pool, a code that came along with a spread is at least taken off.
  if (pool === undefined)
    return isStale(changed.name, old) ? { ...changed, name: uncoded(changed.name) } : changed;
  const added = changed.namespaces.declarationsSince(original.namespaces);
  return {
    ...changed,
    name: pool.codeName(changed.name),
    attributes: changed.attributes.map((attribute) => ({
      ...attribute,
      name: pool.codeName(attribute.name),
    })),
    namespaces: original.namespaces.declare(added.map((binding) => pool.codeBinding(binding))),
  };
}

function isStale(name: NodeName, old: NodeName): boolean {
  return (
    name.code === old.code &&
    (name.localName !== old.localName || name.uri !== old.uri || name.prefix !== old.prefix)
  );
}

function uncoded({ prefix, uri, localName }: NodeName): NodeName {
  return { prefix, uri, localName };
}
