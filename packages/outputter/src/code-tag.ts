import type { NameCoder, NamespaceMap, StartTag } from "@x/receiver-core";

/** `tag` with the pool's codes on its names, and on the bindings that it adds to the `inherited` ones. */
export function codeTag(tag: StartTag, inherited: NamespaceMap, pool: NameCoder): StartTag {
  const declared = tag.namespaces.declarationsSince(inherited);
  return {
    ...tag,
    name: pool.codeName(tag.name),
    attributes: tag.attributes.map((attribute) => ({ ...attribute, name: pool.codeName(attribute.name) })),
    namespaces: inherited.declare(declared.map((binding) => pool.codeBinding(binding))),
  };
}
