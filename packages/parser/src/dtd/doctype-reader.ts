import type { DocType, Location } from "@x/receiver-core";
import type { EntityRequest } from "../options.ts";
import type { Context } from "../scan/context.ts";
import { undeclaredEntity } from "../scan/references.ts";
import { DeclarationReader, type UnparsedEntity } from "./declarations.ts";
import { type ExternalId, readExternalId } from "./grammar.ts";
import { Sources } from "./sources.ts";
import { readSubset } from "./subset.ts";
import { type Reading, recall, remember } from "./subset-cache.ts";

/** What a DOCTYPE's events say. */
export interface Prolog {
  readonly docType: DocType;
  readonly unparsedEntities: readonly UnparsedEntity[];
}

/** Reads the text of one DOCTYPE, and what it refers to, into the context's `Dtd`. It yields to wait for the resolver. */
export class DoctypeReader {
  readonly sources: Sources;
  readonly #context: Context;
  readonly #declarations: DeclarationReader;

  constructor(context: Context, text: string, location: Location, readTo: number) {
    this.#context = context;
    this.sources = new Sources(context, text, location, readTo);
    this.#declarations = new DeclarationReader(context, this.sources, readTo);
  }

  /** [28] doctypedecl */
  *read(): Generator<void, Prolog> {
    const { sources } = this;
    const declarations = this.#declarations;
    const { cursor } = sources.top;
    const { dtd, externals, limits, options } = this.#context;
    cursor.expect("<!DOCTYPE");
    cursor.expectSpace();
    const name = cursor.name();
    let id: ExternalId = { publicId: undefined, systemId: undefined };
    if (cursor.takeSpace() && /[SP]/.test(cursor.text.charAt(cursor.index))) {
      id = readExternalId(cursor);
      dtd.isOpenEnded = true;
      if (externals === undefined) this.#leaveUnread(id);
      cursor.takeSpace();
    }
    let internalSubset: string | undefined;
    if (cursor.take("[")) {
      const start = cursor.index;
      yield* readSubset(sources, declarations, limits);
      internalSubset = cursor.text.slice(start, cursor.index - 1);
    }
    cursor.takeSpace();
    cursor.expect(">");
    if (declarations.undeclared && dtd.declaresEveryEntity) {
      cursor.index = declarations.undeclared.index;
      throw undeclaredEntity(declarations.undeclared.name);
    }
    const { systemId, publicId } = id;
    const recalled =
      systemId === undefined
        ? undefined
        : yield* this.#readExternalSubset({ systemId, publicId, base: options.systemId, kind: "subset" });
    dtd.isReadFromOutside = sources.isComplete && sources.fetched.size > 0;
    const notations = [...(recalled?.notations ?? declarations.notations.values())];
    const { unparsedEntities } = recalled ?? declarations;
    return { docType: { name, ...id, internalSubset, notations }, unparsedEntities };
  }

  /** [30] extSubset. Gives an earlier reading of it, if that has served instead. */
  *#readExternalSubset(request: EntityRequest): Generator<void, Reading | undefined> {
    const { sources } = this;
    const context = this.#context;
    const { dtd, expanded } = context;
    const { notations, unparsedEntities } = this.#declarations;
    const subset = yield* sources.fetch(request, 0);
    if (subset === undefined) return void this.#leaveUnread(request);
    const isAlone = dtd.isEmpty && notations.size === 0 && sources.isComplete;
    const recalled = isAlone ? yield* recall(context, subset) : undefined;
    if (recalled !== undefined) {
      dtd.adopt(recalled.declared);
      return recalled;
    }
    sources.enter(subset);
    yield* readSubset(sources, this.#declarations, context.limits);
    if (!isAlone || !sources.isComplete) return undefined;
    remember(context, subset, {
      declared: dtd.share(),
      notations: [...notations.values()],
      unparsedEntities,
      parts: [...sources.fetched].slice(1),
      expanded: context.expanded - expanded,
    });
    return undefined;
  }

  #leaveUnread({ publicId }: ExternalId): void {
    const { dtd } = this.#context;
    if (dtd.unread === "nothing" && !publicId?.startsWith("-//W3C//DTD XHTML"))
      dtd.unread = "external-subset";
  }
}
