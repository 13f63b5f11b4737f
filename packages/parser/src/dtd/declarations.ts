import type { Notation } from "@x/receiver-core";
import { utf8Length } from "../input/bytes.ts";
import { normalizeTokens, normalizeValue } from "../scan/attribute-value.ts";
import type { Context } from "../scan/context.ts";
import type { Cursor } from "./cursor.ts";
import type { AttributeList, NormalizedValue } from "./dtd.ts";
import { readEntityValue } from "./entity-value.ts";
import { readAttributeType, readContentSpec, readExternalId } from "./grammar.ts";
import type { Sources } from "./sources.ts";

export type UnparsedEntity = readonly [name: string, systemId: string, publicId: string | undefined];

/** Reads markup declarations into the context's `Dtd`. */
export class DeclarationReader {
  readonly notations: Map<string, Notation> = new Map();
  readonly unparsedEntities: UnparsedEntity[] = [];
  /** The first unknown entity in a default. Only the end of the DTD tells whether that is an error. */
  undeclared: { name: string; index: number } | undefined;
  readonly #context: Context;
  readonly #sources: Sources;
  readonly #readTo: number;

  constructor(context: Context, sources: Sources, readTo: number) {
    this.#context = context;
    this.#sources = sources;
    this.#readTo = readTo;
  }

  /** [45] elementdecl, [52] AttlistDecl, [70] EntityDecl or [82] NotationDecl */
  *read(): Generator<void, void> {
    const cursor: Cursor = this.#sources.top.cursor;
    const keyword = ["ELEMENT", "ATTLIST", "ENTITY", "NOTATION"].find((word) => cursor.take(`<!${word}`));
    if (keyword === undefined)
      cursor.unexpected(
        `<!ELEMENT, <!ATTLIST, <!ENTITY, <!NOTATION or ${cursor.isExternal ? '"<!["' : '"]"'}`,
      );
    cursor.expectSpace();
    if (keyword === "ATTLIST") {
      this.#readAttributeList(cursor);
    } else if (keyword === "ENTITY") {
      yield* this.#readEntity(cursor);
    } else if (keyword === "ELEMENT") {
      cursor.name();
      cursor.expectSpace();
      readContentSpec(cursor);
    } else {
      const name = cursor.colonlessName("a notation");
      cursor.expectSpace();
      const id = readExternalId(cursor, true);
      if (!this.notations.has(name)) this.notations.set(name, { name, ...id });
    }
    cursor.takeSpace();
    cursor.expect(">");
  }

  /** [71] GEDecl or [72] PEDecl. The first declaration of a name binds. */
  *#readEntity(cursor: Cursor): Generator<void, void> {
    const { dtd, limits, options } = this.#context;
    // §4.2.2: the base is the file in which the declaration's "<" is read.
    const base = this.#sources.top.placeOf(0).file?.systemId ?? options.systemId;
    const isParameter = cursor.take("%");
    if (isParameter) cursor.expectSpace();
    const name = cursor.colonlessName("an entity");
    cursor.expectSpace();
    const id = cursor.atQuote ? undefined : readExternalId(cursor);
    const text =
      id === undefined ? yield* readEntityValue(this.#sources, limits, dtd.allowsControls) : undefined;
    const isUnparsed = id !== undefined && !isParameter && cursor.takeSpace() && cursor.take("NDATA");
    if (isUnparsed) {
      cursor.expectSpace();
      cursor.name();
    }
    const entities = isParameter ? dtd.parameterEntities : dtd.generalEntities;
    if (this.#sources.isIgnoring || entities.has(name) || (id ?? text) === undefined) return;
    const kind = isParameter ? "parameter" : "general";
    entities.set(name, {
      name,
      text,
      size: utf8Length(text ?? ""),
      isParameter,
      isUnparsed,
      request: id && { systemId: id.systemId as string, publicId: id.publicId, base, kind },
      isIndirect: cursor.isIndirect,
      isFromOutside: cursor.isExternal,
      isOpen: false,
    });
    if (isUnparsed) this.unparsedEntities.push([name, id.systemId as string, id.publicId]);
  }

  /** The element's name and each [53] AttDef. The first declaration of an attribute binds. */
  #readAttributeList(cursor: Cursor): void {
    const element = cursor.name();
    while (cursor.takeSpace() && cursor.text[cursor.index] !== ">") {
      const name = cursor.name();
      cursor.expectSpace();
      const isTokenized = readAttributeType(cursor);
      cursor.expectSpace();
      const given = this.#readDefault(cursor);
      if (this.#sources.isIgnoring) continue;
      const list = this.#attributeListOf(element);
      if (list.isTokenized.has(name)) continue;
      list.isTokenized.set(name, isTokenized);
      list.hasTokenized ||= isTokenized;
      if (given === undefined) continue;
      const { value, references } = isTokenized ? normalizeTokens(given) : given;
      list.defaults.push({ name, value, references, size: utf8Length(` ${name}="${value}"`) });
    }
  }

  #attributeListOf(element: string): AttributeList {
    const { attributeLists } = this.#context.dtd;
    const list = attributeLists.get(element) ?? { isTokenized: new Map(), defaults: [], hasTokenized: false };
    attributeLists.set(element, list);
    return list;
  }

  /** [60] DefaultDecl */
  #readDefault(cursor: Cursor): NormalizedValue | undefined {
    if (cursor.take("#REQUIRED") || cursor.take("#IMPLIED")) return undefined;
    if (cursor.take("#FIXED")) cursor.expectSpace();
    const start = cursor.index + 1;
    const { index } = cursor;
    return normalizeValue(this.#context, cursor.literal("#REQUIRED, #IMPLIED or a default"), {
      entityDepth: this.#sources.depth,
      isIndirect: cursor.isIndirect,
      readTo: this.#readTo,
      blame: (offset) => {
        cursor.index = start + offset;
      },
      undeclared: (name) => {
        if (!cursor.isIndirect) this.undeclared ??= { name, index };
      },
    });
  }
}
