import type { XmlError } from "./error.ts";
import type { Item } from "./items.ts";
import type { Location } from "./location.ts";
import type { NodeName } from "./names.ts";
import type { NamespaceBinding, NamespaceMap } from "./namespaces.ts";
import type { SourceDocument } from "./source-text.ts";
import type { SchemaType, StartTag } from "./tag.ts";

/** A document type declaration. */
export interface DocType {
  readonly name: string;
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
  /** The text between the square brackets, as it was written. */
  readonly internalSubset?: string | undefined;
  /** The notations that the internal subset declares. */
  readonly notations?: readonly Notation[];
}

/** A notation declaration. */
export interface Notation {
  readonly name: string;
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
}

/** What a source needs of a name pool. `NamePool` in `@x/namepool` is one. */
export interface NameCoder {
  /** An equal name that carries its `fingerprint` and `code`. */
  codeName(name: NodeName): NodeName;
  /** An equal binding that carries its `code`. */
  codeBinding(binding: NamespaceBinding): NamespaceBinding;
}

/** What lies around a match. Ask before sending anything. A filter that waits behind others learns no layout. */
export interface Surroundings {
  /** The bindings in scope on its parent. */
  readonly namespaces: NamespaceMap;
  /** The blanks before it, if it starts a line; and those before its parent. Neither is told under `xml:space`, or after text. */
  readonly indentation: string | undefined;
  readonly parentIndentation: string | undefined;
  /** Says that nothing takes its place, so that a line which it had to itself goes too. */
  takeLine(): void;
}

/** What all the receivers of one pipeline share. */
export interface PipelineConfiguration {
  /** The pool that the names in events are coded in. */
  readonly namePool?: NameCoder | undefined;
  /** Told of anything suspect that does not stop the stream. */
  readonly onWarning?: ((warning: XmlError) => void) | undefined;
  /** Fires when the stream has failed. That can be after `close`, when no `abort` can follow. */
  readonly signal?: AbortSignal | undefined;
  /** Under `preserve`, how the document that is being read was written. */
  readonly getSourceDocument?: (() => SourceDocument | undefined) | undefined;
  /** Under `within`, what lies around the match that the stream is. */
  readonly surroundings?: Surroundings | undefined;
  /** Behind a validator: the nearest named type that one of the schema's own is derived from. */
  readonly baseTypeOf?: ((type: SchemaType) => SchemaType | undefined) | undefined;
  /** The input went another way, as at a valve, so an empty stream is nothing to judge. */
  readonly isBypassed?: boolean | undefined;
  /** Asks a source that is waiting for input to call `drain`, which now has a failure to report. */
  readonly requestDrain?: (() => void) | undefined;
  /**
   * Registers work for a source that can wait to await before it aborts for an `XmlError`, such as finishing the
   * records that came before that. The function that is returned takes it off again.
   */
  readonly beforeAbort?: ((work: () => Promise<void>) => () => void) | undefined;
}

/**
 * Something that events are pushed into. Calls are synchronous, and what they carry is immutable and safe
 * to keep. A receiver that has been opened gets exactly one of `close` and `abort`.
 */
export interface Receiver {
  /** Called before `open`, if at all. */
  setPipelineConfiguration(configuration: PipelineConfiguration): void;
  /** Names the input. Called before `open`, if at all. */
  setSystemId(systemId: string): void;
  /** Starts the stream. If it throws, `abort` follows. */
  open(): void;
  startDocument(properties?: number): void;
  docType(docType: DocType, location?: Location, properties?: number): void;
  setUnparsedEntity(name: string, systemId: string, publicId?: string): void;
  startElement(tag: StartTag): void;
  endElement(): void;
  /** Adjacent calls are one text node, cut anywhere, even inside a surrogate pair. */
  characters(text: string, location?: Location, properties?: number): void;
  comment(text: string, location?: Location, properties?: number): void;
  processingInstruction(target: string, data: string, location?: Location, properties?: number): void;
  /** A reference whose text is unknown, because it is external or declared in an external DTD. */
  entityReference(name: string, location?: Location): void;
  append(item: Item, location?: Location, properties?: number): void;
  endDocument(): void;
  /** Ends the stream. No `abort` follows, so a filter that throws here aborts its destination first. */
  close(): void;
  /** Ends the stream after any failure, instead of `close`. */
  abort(reason: unknown): void;
  /** Pending while the destination is full or still finishing. Await it between chunks and after `close`. */
  drain(): Promise<void> | undefined;
  /** Whether anything downstream reads the `type` of elements and attributes. */
  usesTypeAnnotations(): boolean;
}
