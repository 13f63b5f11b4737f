import {
  type Attribute,
  attribute,
  expandedName,
  fixNamespaces,
  ReceiverOption,
  type SchemaType,
  type StartTag,
  XML_NAMESPACE,
} from "@x/receiver-core";
import type { Components, Type } from "../components.ts";
import type { SimpleType } from "../datatypes/simple-type.ts";
import { XS_NAMESPACE } from "../names.ts";
import { textTypeOf } from "../types.ts";
import { defaultsFor, outsideDeclaration } from "./attributes.ts";
import { Content, type Frame } from "./frame.ts";

const { MAY_REPEAT, NILLED, NUMBER, BOOLEAN, CHECKED } = ReceiverOption;
const FROM_SCHEMA = MAY_REPEAT | NILLED | NUMBER | BOOLEAN;

interface Annotation {
  readonly type: SchemaType;
  readonly properties: number;
}

const annotations = /* @__PURE__ */ new WeakMap<Type, Annotation>();

/** An anonymous type goes by the name of the nearest type that it is derived from. */
function annotationOf(type: Type): Annotation {
  let annotation = annotations.get(type);
  if (annotation === undefined) {
    const [{ name }, textType] = [type, textTypeOf(type)];
    const named =
      name && (name.uri === XS_NAMESPACE ? `xs:${name.localName}` : expandedName({ prefix: "", ...name }));
    annotation = {
      type: (named as SchemaType) ?? annotationOf(type.base as Type).type,
      properties: textType ? kindOf(textType) : 0,
    };
    annotations.set(type, annotation);
  }
  return annotation;
}

function kindOf({ variety, members, primitive }: SimpleType): number {
  if (variety === "union") return members.map(kindOf).reduce((a, b) => a & b);
  if (primitive.name === "boolean") return BOOLEAN;
  return /^(decimal|float|double)$/.test(primitive.name) ? NUMBER : 0;
}

export function baseTypeIn({ types }: Components, type: SchemaType): SchemaType | undefined {
  const [, uri, localName] = /^Q\{(.*)\}(.*)$/s.exec(type) ?? [];
  const base = uri === undefined ? undefined : types.get({ uri, localName })?.base;
  return base && annotationOf(base).type;
}

/** `tag`, which is that of `frame` or a copy, with what the schema says about it. */
export function annotated(tag: StartTag, frame: Frame, components: Components): StartTag {
  const { type, symbol, parent, content } = frame;
  let properties = tag.properties & ~FROM_SCHEMA;
  if (symbol && parent?.model?.mayRepeat(symbol)) properties |= MAY_REPEAT;
  if (type === undefined) return { ...tag, properties };
  const own = annotationOf(type);
  properties |= content === Content.nil ? NILLED : own.properties;
  const typed = (given: Attribute): Attribute => {
    const use = type.kind === "complex" ? type.usesByName.get(given.name) : undefined;
    const declaration = use ?? outsideDeclaration(given.name, type, components);
    if (declaration === undefined) return given;
    const annotation = annotationOf(declaration.type);
    return {
      ...given,
      type: annotation.type,
      properties: (given.properties & ~FROM_SCHEMA) | annotation.properties,
    };
  };
  return { ...tag, type: own.type, attributes: tag.attributes.map(typed), properties };
}

/** The tag of `frame`, with the attributes that it leaves to their defaults. */
export function withDefaults({ tag, type }: Frame): StartTag {
  const uses = type ? defaultsFor(type, tag.attributes) : [];
  if (uses.length === 0) return tag;
  const added = uses.map(({ name, value }) => {
    const bound =
      name.uri === ""
        ? undefined
        : [...tag.namespaces].find(({ prefix, uri }) => uri === name.uri && prefix !== "");
    return attribute(
      { ...name, prefix: name.uri === XML_NAMESPACE ? "xml" : (bound?.prefix ?? "") },
      value?.text as string,
    );
  });
  return fixNamespaces(
    { ...tag, attributes: [...tag.attributes, ...added], properties: tag.properties & ~CHECKED },
    tag.namespaces,
  );
}
