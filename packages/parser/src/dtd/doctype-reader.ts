import { type DocType, type Location, type Notation, XmlError } from "@x/receiver-core";
import { shorten, utf8Length } from "../input/bytes.ts";
import { normalizeTokens, normalizeValue } from "../scan/attribute-value.ts";
import type { Context } from "../scan/context.ts";
import { doubleHyphen } from "../scan/markup.ts";
import { checkTarget } from "../scan/name-rules.ts";
import { openEntity, undeclaredEntity, warnUnexpanded } from "../scan/references.ts";
import { Cursor } from "./cursor.ts";
import type { AttributeList, NormalizedValue } from "./dtd.ts";
import {
  type ExternalId,
  readAttributeType,
  readContentSpec,
  readEntityValue,
  readExternalId,
} from "./grammar.ts";

/** Reads the text of one DOCTYPE into the context's `Dtd`. */
export class DoctypeReader {
  readonly unparsedEntities: [name: string, systemId: string, publicId: string | undefined][] = [];
  readonly #context: Context;
  readonly #location: Location;
  readonly #readTo: number;
  readonly #notations = new Map<string, Notation>();
  /** The DOCTYPE's own text first, then the parameter entities that are open in it. */
  readonly #cursors: Cursor[];
  /** §5.1: after a parameter entity that we cannot read, which might override them, declarations are ignored. */
  #isIgnoring = false;
  /** The first unknown entity in a default. Only the end of the DTD tells whether that is an error. */
  #undeclared: { name: string; index: number } | undefined;

  constructor(context: Context, text: string, location: Location, readTo: number) {
    this.#context = context;
    this.#cursors = [new Cursor(text)];
    this.#location = location;
    this.#readTo = readTo;
  }

  /** How far the DOCTYPE's own text has been read, which is where an error is. */
  get index(): number {
    return this.#cursors[0].index;
  }

  /** [28] doctypedecl */
  read(): DocType {
    const [cursor] = this.#cursors;
    const { dtd } = this.#context;
    cursor.expect("<!DOCTYPE");
    cursor.expectSpace();
    const name = cursor.name();
    let id: ExternalId = { publicId: undefined, systemId: undefined };
    if (cursor.takeSpace() && /[SP]/.test(cursor.text.charAt(cursor.index))) {
      id = readExternalId(cursor);
      dtd.isOpenEnded = true;
      if (!id.publicId?.startsWith("-//W3C//DTD XHTML")) dtd.unread = "external-subset";
      cursor.takeSpace();
    }
    const internalSubset = cursor.take("[") ? this.#readSubset() : undefined;
    cursor.takeSpace();
    cursor.expect(">");
    if (this.#undeclared && dtd.declaresEveryEntity) {
      cursor.index = this.#undeclared.index;
      throw undeclaredEntity(this.#undeclared.name);
    }
    return { name, ...id, internalSubset, notations: [...this.#notations.values()] };
  }

  /** [28b] intSubset, and the "]" after it. */
  #readSubset(): string {
    const start = this.index;
    for (;;) {
      const cursor = this.#cursors[this.#cursors.length - 1];
      cursor.takeSpace();
      if (cursor.entity === undefined && cursor.take("]")) return cursor.text.slice(start, cursor.index - 1);
      if (cursor.entity !== undefined && cursor.atEnd) {
        cursor.entity.isOpen = false;
        this.#cursors.pop();
      } else if (cursor.take("%")) {
        this.#readParameterReference(cursor);
      } else if (cursor.take("<!--")) {
        cursor.upTo("--");
        if (!cursor.take(">")) throw doubleHyphen();
      } else if (cursor.take("<?")) {
        checkTarget(cursor.name());
        if (cursor.takeSpace()) cursor.upTo("?>");
        else cursor.expect("?>");
      } else {
        this.#readDeclaration(cursor);
      }
    }
  }

  /** [69] PEReference, after its "%". */
  #readParameterReference(cursor: Cursor): void {
    const { dtd } = this.#context;
    const name = cursor.colonlessName("an entity");
    cursor.expect(";");
    dtd.isOpenEnded = true;
    const entity = dtd.parameterEntities.get(name);
    if (entity?.text !== undefined) {
      openEntity(this.#context, entity, this.#cursors.length - 1, this.#readTo);
      this.#cursors.push(new Cursor(entity.text, entity));
    } else if (entity === undefined && dtd.isStandalone) {
      throw new XmlError("XML_UNDECLARED_ENTITY", `the parameter entity %${shorten(name)}; is not declared`);
    } else {
      warnUnexpanded(this.#context, `%${name}`, this.#location);
      dtd.unread = "parameter-entity";
      this.#isIgnoring = !dtd.isStandalone;
    }
  }

  /** [45] elementdecl, [52] AttlistDecl, [70] EntityDecl or [82] NotationDecl */
  #readDeclaration(cursor: Cursor): void {
    const keyword = ["ELEMENT", "ATTLIST", "ENTITY", "NOTATION"].find((word) => cursor.take(`<!${word}`));
    if (keyword === undefined) cursor.unexpected('<!ELEMENT, <!ATTLIST, <!ENTITY, <!NOTATION or "]"');
    cursor.expectSpace();
    if (keyword === "ATTLIST") {
      this.#readAttributeList(cursor);
    } else if (keyword === "ENTITY") {
      this.#readEntity(cursor);
    } else if (keyword === "ELEMENT") {
      cursor.name();
      cursor.expectSpace();
      readContentSpec(cursor);
    } else {
      const name = cursor.colonlessName("a notation");
      cursor.expectSpace();
      const id = readExternalId(cursor, true);
      if (!this.#notations.has(name)) this.#notations.set(name, { name, ...id });
    }
    cursor.takeSpace();
    cursor.expect(">");
  }

  /** [71] GEDecl or [72] PEDecl. The first declaration of a name binds. */
  #readEntity(cursor: Cursor): void {
    const isParameter = cursor.take("%");
    if (isParameter) cursor.expectSpace();
    const name = cursor.colonlessName("an entity");
    cursor.expectSpace();
    const text = cursor.atQuote ? readEntityValue(cursor) : undefined;
    const id = text === undefined ? readExternalId(cursor) : undefined;
    const isUnparsed = id !== undefined && !isParameter && cursor.takeSpace() && cursor.take("NDATA");
    if (isUnparsed) {
      cursor.expectSpace();
      cursor.name();
    }
    const { dtd } = this.#context;
    const entities = isParameter ? dtd.parameterEntities : dtd.generalEntities;
    if (this.#isIgnoring || entities.has(name)) return;
    const isIndirect = cursor.entity !== undefined;
    entities.set(name, {
      name,
      text,
      size: utf8Length(text ?? ""),
      isParameter,
      isUnparsed,
      isIndirect,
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
      if (this.#isIgnoring) continue;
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
    const index = this.index;
    return normalizeValue(this.#context, cursor.literal("#REQUIRED, #IMPLIED or a default"), {
      entityDepth: this.#cursors.length - 1,
      isIndirect: cursor.entity !== undefined,
      readTo: this.#readTo,
      blame: (offset) => {
        cursor.index = start + offset;
      },
      undeclared: (name) => {
        if (cursor.entity === undefined) this.#undeclared ??= { name, index };
      },
    });
  }
}
