import { type Location, XmlError } from "@x/receiver-core";
import type { ExternalText } from "../external/external-text.ts";
import { shorten, utf8Length } from "../input/bytes.ts";
import { type EntityRequest, overLimit } from "../options.ts";
import type { Context } from "../scan/context.ts";
import { openEntity, warnUnexpanded } from "../scan/references.ts";
import { Cursor } from "./cursor.ts";
import type { Entity } from "./dtd.ts";

/** An index into the characters of an external text or, without one, of the DOCTYPE. */
export interface Place {
  readonly file: ExternalText | undefined;
  readonly index: number;
}

/** A text that is being read. */
export interface Frame {
  readonly cursor: Cursor;
  /** Where an index of the text is written. All of an internal entity is at its reference. */
  readonly placeOf: (index: number) => Place;
  /** The parameter entity that it is the whole text of. */
  readonly entity?: Entity;
  /** Whether it was referred to inside a declaration, and so need not hold whole ones. */
  readonly isInline?: boolean;
}

/** The texts that are open while a DTD is read: the DOCTYPE first, then the subset and the parameter entities. */
export class Sources {
  /** How many entities are open. */
  depth = 0;
  /** §5.1: after a parameter entity that we cannot read, which might override them, declarations are ignored. */
  isIgnoring = false;
  /** Whether all that was referred to has been read. */
  isComplete = true;
  /** What has come from outside, in the order of its first use. */
  readonly fetched: Map<EntityRequest, ExternalText> = new Map();
  readonly #context: Context;
  readonly #location: Location;
  readonly #readTo: number;
  readonly #frames: Frame[];
  #isFetching = false;

  constructor(context: Context, doctype: string, location: Location, readTo: number) {
    this.#context = context;
    this.#location = location;
    this.#readTo = readTo;
    this.#frames = [{ cursor: new Cursor(doctype), placeOf: (index) => ({ file: undefined, index }) }];
  }

  get top(): Frame {
    return this.#frames[this.#frames.length - 1];
  }

  /** How far reading has come, which is where an error is. */
  get place(): Place {
    return this.top.placeOf(this.top.cursor.index);
  }

  /** Whether an error now would be the resolver's, or about text that is not the document's own. */
  get isOutside(): boolean {
    return (
      this.#isFetching ||
      this.#frames.some(({ cursor, entity }) => cursor.isExternal || entity?.isFromOutside)
    );
  }

  push(frame: Frame): void {
    this.#frames.push(frame);
  }

  pop(): void {
    const { entity } = this.#frames.pop() as Frame;
    if (entity === undefined) return;
    entity.isOpen = false;
    this.depth--;
  }

  /** Asks for an external text. A failure is placed at the index `reference` of the current one. */
  *fetch(request: EntityRequest, reference: number): Generator<void, ExternalText | undefined> {
    const { externals, limits } = this.#context;
    const { cursor } = this.top;
    const after = cursor.index;
    cursor.index = reference;
    this.#isFetching = true;
    const file = externals && (yield* externals.fetch(request));
    if (file === undefined) this.isComplete = false;
    else this.fetched.set(request, file);
    if (file !== undefined && file.size > limits.maxTokenSize) {
      const what = `the size in bytes of ${shorten(file.systemId)}`;
      throw new XmlError("XML_TOKEN_LIMIT", overLimit(what, limits, "maxTokenSize"));
    }
    this.#isFetching = false;
    cursor.index = after;
    return file;
  }

  /** Goes on in an external subset or parameter entity. */
  enter(file: ExternalText, entity?: Entity, isInline = false): void {
    this.#context.externals?.charge(file, this.#readTo);
    this.#isFetching = true;
    const cursor = new Cursor(file.characters, entity, true);
    this.#isFetching = false;
    this.push({ cursor, placeOf: (index) => ({ file, index }), entity, isInline });
  }

  /** [69] PEReference, after its "%". Goes on in its text, or tells that there is none to be had. */
  *follow(isInline: boolean): Generator<void, boolean> {
    const context = this.#context;
    const { cursor, placeOf } = this.top;
    const start = cursor.index - 1;
    const name = cursor.colonlessName("an entity");
    cursor.expect(";");
    context.dtd.isOpenEnded = true;
    const entity = context.dtd.parameterEntities.get(name);
    const file = entity?.request && (yield* this.fetch(entity.request, start));
    if (entity === undefined || (entity.text === undefined && file === undefined)) {
      this.#leaveUnread(name, entity !== undefined, placeOf(start));
      return false;
    }
    openEntity(context, entity, this.depth++, this.#readTo);
    if (file !== undefined) {
      this.enter(file, entity, isInline);
    } else {
      const { place } = this;
      const inner = new Cursor(entity.text as string, entity, cursor.isExternal);
      this.push({ cursor: inner, placeOf: () => place, entity, isInline });
    }
    return true;
  }

  #leaveUnread(name: string, isDeclared: boolean, { file, index }: Place): void {
    const context = this.#context;
    const { dtd } = context;
    if (!isDeclared && dtd.isStandalone && file === undefined)
      throw new XmlError("XML_UNDECLARED_ENTITY", `the parameter entity %${shorten(name)}; is not declared`);
    // Once declarations are ignored, a large DTD would give a warning for each name that it has.
    if (isDeclared || file === undefined || !this.isIgnoring) {
      const locate = (): Location =>
        file?.open(undefined, context.limits).locate(offsetIn(file, index)) ?? this.#location;
      warnUnexpanded(context, `%${name}`, locate, !isDeclared && this.isComplete);
    }
    dtd.unread = "parameter-entity";
    this.isComplete = false;
    this.isIgnoring = !dtd.isStandalone;
  }
}

/** The offset in bytes of an index into an external text's characters. */
export function offsetIn(file: ExternalText, index: number): number {
  return file.start + utf8Length(file.characters.slice(0, index));
}
