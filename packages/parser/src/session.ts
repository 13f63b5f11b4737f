import {
  copyLocation,
  declinerOf,
  type PipelineConfiguration,
  type Receiver,
  type SourceDocument,
  XmlError,
} from "@x/receiver-core";
import { XmlDecoder } from "./decoding/decoder.ts";
import { checkDeclaredEncoding } from "./decoding/sniff.ts";
import type { ParserOptions } from "./options.ts";
import { RepairingReader } from "./repair/document.ts";
import { LabelMender } from "./repair/label.ts";
import { Context } from "./scan/context.ts";
import { DocumentReader } from "./scan/document.ts";
import { placed, placeIn } from "./scan/placed.ts";

/** A piece of a document. */
export type Chunk = Uint8Array | string;

/** Work that pauses. At a pause it may give something that it cannot go on without. */
export type Steps = Generator<Promise<void> | undefined, void>;

/** Larger chunks are read in slices, so that buffers stay small and back-pressure gets its turn. */
const SLICE = 64 * 1024;

/**
 * One parse, from opening the receiver to closing or aborting it. `write` and `end` yield wherever a source
 * that can wait should await `drain`.
 */
export class Session {
  readonly #context: Context;
  readonly #decoder: XmlDecoder;
  readonly #document: DocumentReader;
  readonly #labels: LabelMender | undefined;
  readonly #configuration: PipelineConfiguration;
  #state: "new" | "open" | "finished" = "new";
  #trustsDeclaration: boolean;

  constructor(receiver: Receiver, options: ParserOptions, configuration: PipelineConfiguration) {
    this.#configuration = configuration;
    this.#decoder = new XmlDecoder(
      (utf8) => {
        context.buffer.append(utf8);
        context.annotator?.tape.add(utf8);
      },
      options.encoding,
      options,
    );
    const context = new Context(receiver, options, this.#decoder);
    this.#context = context;
    this.#trustsDeclaration = options.encoding === undefined;
    const { repairs } = context;
    this.#labels = repairs && new LabelMender(this.#decoder, context.buffer.input, repairs);
    const checkEncoding = (label: string): string | undefined => {
      if (!this.#trustsDeclaration) return undefined;
      if (this.#labels) return this.#labels.check(label);
      checkDeclaredEncoding(label, this.#decoder.encoding as string);
      return undefined;
    };
    this.#document = repairs
      ? new RepairingReader(context, checkEncoding, repairs)
      : new DocumentReader(context, checkEncoding);
  }

  get sourceDocument(): SourceDocument | undefined {
    return this.#context.annotator?.document;
  }

  /** Opens the receiver, unless it is open. */
  open(): void {
    if (this.#state === "finished") {
      throw new XmlError("XML_BAD_CALL", "this parser has ended or failed; make a new one for each input");
    }
    const { receiver, options } = this.#context;
    if (this.#state === "new") {
      receiver.setPipelineConfiguration(this.#configuration);
      if (options.systemId !== undefined) receiver.setSystemId(options.systemId);
      this.#state = "open";
      receiver.open();
      // What has been repaired is not what the bytes say.
      const decliner = options.repair ? undefined : declinerOf(receiver);
      if (decliner) this.#document.content.heed(decliner);
    }
    options.signal?.throwIfAborted();
  }

  /** Says whether whoever takes the coming steps awaits what they give. */
  allowWaiting(canWait: boolean): void {
    const { externals } = this.#context;
    if (externals) externals.canWait = canWait;
  }

  *write(given: Chunk): Steps {
    this.open();
    const chunk = typeof given === "string" ? given : bytesOf(given);
    if (typeof chunk === "string") this.#trustsDeclaration = false;
    for (let at = 0; at < chunk.length; at += SLICE) {
      const slice = typeof chunk === "string" ? chunk.slice(at, at + SLICE) : chunk.subarray(at, at + SLICE);
      this.#context.annotator?.tape.expect(slice);
      yield* this.#decode(() => this.#decoder.write(slice));
      if (this.#context.buffer.isWorthScanning()) yield* this.#scan();
      yield;
    }
  }

  *end(): Steps {
    this.open();
    const { buffer, receiver } = this.#context;
    yield* this.#decode(() => this.#decoder.end());
    buffer.input.isFinal = true;
    yield* this.#scan();
    this.#state = "finished";
    try {
      receiver.close();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Aborts the receiver, unless it has been closed or aborted, or was never opened. */
  abort(reason: unknown): void {
    const wasOpen = this.#state === "open";
    this.#state = "finished";
    try {
      if (wasOpen) this.#context.receiver.abort(reason);
    } catch {
      // The failure that led here is the one to report.
    }
  }

  *#decode(step: () => void): Steps {
    try {
      step();
    } catch (error) {
      // What came before the bad bytes is read first, and may hold an earlier error.
      yield* this.#scan();
      const { input } = this.#context.buffer;
      input.pos = input.end;
      throw this.#explain(error);
    }
  }

  *#scan(): Steps {
    const { buffer } = this.#context;
    buffer.beginScan();
    const start = buffer.input.pos;
    try {
      while (!this.#document.scan()) yield this.#context.externals?.takeWait();
    } catch (error) {
      const { file } = this.#context;
      if (file !== buffer.input) placeIn(error, file, file.pos);
      else if (error instanceof XmlError && error.location.line === 0) this.#document.advise(error);
      throw this.#explain(error);
    }
    this.#labels?.review();
    buffer.endScan(buffer.input.pos > start);
  }

  /** Adds the current place to an error that has none, and the line to one that is about this place. */
  #explain(error: unknown): unknown {
    if (!(error instanceof XmlError)) return error;
    const { file } = this.#context;
    const here = copyLocation(file.locate(file.pos));
    placed(error, here);
    const { systemId, line, column } = error.location;
    if (systemId === here.systemId && line === here.line && column === here.column) {
      error.excerpt ??= file.excerpt(file.pos);
    }
    return error;
  }
}

/** Some web streams, such as those of Node's file handles, give bare `ArrayBuffer`s. */
function bytesOf(chunk: Uint8Array): Uint8Array {
  if (ArrayBuffer.isView(chunk) && chunk.BYTES_PER_ELEMENT === 1) return chunk;
  const found = Object.prototype.toString.call(chunk).slice("[object ".length, -1);
  if (found === "ArrayBuffer") return new Uint8Array(chunk);
  throw new XmlError("XML_BAD_CALL", `the parser reads strings and Uint8Arrays, but was given ${found}`);
}
