import type { UnexpandedReference } from "@x/receiver-core";
import type { Input } from "../input/input.ts";
import type { EntityRequest } from "../options.ts";

/** A declared entity, general or parameter. */
export interface Entity {
  readonly name: string;
  /** The replacement text; `undefined` for an external entity. */
  readonly text: string | undefined;
  /** How to ask for an external entity. */
  readonly request: EntityRequest | undefined;
  /** The text's size in UTF-8. */
  readonly size: number;
  readonly isParameter: boolean;
  readonly isUnparsed: boolean;
  /** Whether it was declared in a parameter entity or the external subset, which a standalone document must not rely on. */
  readonly isIndirect: boolean;
  /** Whether it was declared in an external subset or entity. */
  readonly isFromOutside: boolean;
  /** Whether it is being expanded. */
  isOpen: boolean;
  /** At least this much is added by expanding it, nested entities and all. Worked out on first use. */
  fullSize?: number;
  /** Its text made ready for scanning as content, on first use. */
  input?: Input;
}

/** An attribute value with its references replaced and its white space normalised. */
export interface NormalizedValue {
  readonly value: string;
  readonly references: readonly UnexpandedReference[] | undefined;
}

/** An attribute's default. */
export interface AttributeDefault extends NormalizedValue {
  readonly name: string;
  /** What it adds to the document each time that it applies, in bytes. */
  readonly size: number;
}

/** What the ATTLIST declarations say about one element. */
export interface AttributeList {
  /** Whether each declared attribute is of a type other than CDATA. */
  readonly isTokenized: Map<string, boolean>;
  readonly defaults: AttributeDefault[];
  hasTokenized: boolean;
}

/** What the content of a document needs of a DTD. Several parses may share it, so nobody changes it. */
export interface Declared {
  readonly entities: ReadonlyMap<string, Entity>;
  readonly attributeLists: Map<string, AttributeList>;
}

/** What the prolog of one document declares. */
export class Dtd {
  /** With a shared DTD, only those that have been used. Look one up with `generalEntity`. */
  generalEntities: Map<string, Entity> = new Map();
  readonly parameterEntities: Map<string, Entity> = new Map();
  attributeLists: Map<string, AttributeList> = new Map();
  isStandalone = false;
  /** Whether the document declares XML 1.1, and so may refer to control characters. */
  allowsControls = false;
  /** Whether there is an external subset or a parameter entity reference. */
  isOpenEnded = false;
  /** Whether it has external parts, and all of it has been read. */
  isReadFromOutside = false;
  /** What was left unread that may declare HTML's names otherwise, which XHTML's own DTDs do not. */
  unread: "nothing" | "external-subset" | "parameter-entity" = "nothing";
  /** The names that a DOCTYPE declares which `repair` has skipped. */
  skippedEntities: ReadonlySet<string> = new Set();
  #shared: Declared["entities"] | undefined;

  get isEmpty(): boolean {
    return this.generalEntities.size + this.parameterEntities.size + this.attributeLists.size === 0;
  }

  generalEntity(name: string): Entity | undefined {
    const own = this.generalEntities.get(name);
    const shared = own === undefined ? this.#shared?.get(name) : undefined;
    if (shared === undefined) return own;
    // An entity holds the state of its expansion, so each document gets a copy.
    const copy = { ...shared };
    this.generalEntities.set(name, copy);
    return copy;
  }

  /** Takes a finished DTD as its own. */
  adopt({ entities, attributeLists }: Declared): void {
    this.generalEntities = new Map();
    this.#shared = entities;
    this.attributeLists = attributeLists;
  }

  /** What it declares, for others to adopt. */
  share(): Declared {
    const declared = { entities: this.generalEntities, attributeLists: this.attributeLists };
    this.adopt(declared);
    return declared;
  }

  /** Forgets what part of a DOCTYPE has said. */
  clear(): void {
    for (const declared of [this.generalEntities, this.parameterEntities, this.attributeLists])
      declared.clear();
    this.isOpenEnded = false;
    this.unread = "nothing";
  }

  /** WFC: Entity Declared. Otherwise an unknown entity may be declared somewhere that we do not read. */
  get declaresEveryEntity(): boolean {
    return this.isStandalone || !this.isOpenEnded;
  }
}
