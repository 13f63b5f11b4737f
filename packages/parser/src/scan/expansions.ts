import type { Entity } from "../dtd/dtd.ts";
import type { ExternalText } from "../external/external-text.ts";
import { Input } from "../input/input.ts";
import { NO_LINES } from "../input/lines.ts";
import type { Context } from "./context.ts";
import { openEntity } from "./references.ts";
import type { TagReader } from "./tags.ts";

interface Expansion {
  readonly entity: Entity;
  readonly outer: Input;
  /** Where `outer` goes on, its floor of open elements, and the file that it is read in. */
  readonly resume: number;
  readonly floor: number;
  readonly file: Input;
}

/** The entities that are open in content. Each method gives the input to go on in. */
export class Expansions {
  readonly #context: Context;
  readonly #tags: TagReader;
  readonly #open: Expansion[] = [];

  constructor(context: Context, tags: TagReader) {
    this.#context = context;
    this.#tags = tags;
  }

  enterInternal(outer: Input, entity: Entity, replacement: string, resume: number): Input {
    const context = this.#context;
    openEntity(context, entity, context.entityDepth);
    entity.input ??= Input.ofEntity(entity.name, replacement, context.limits);
    const { input } = entity;
    input.pos = 0;
    input.holdsControls = context.dtd.allowsControls;
    input.lines = outer.lines;
    input.origin = context.file.pos;
    return this.#push(input, outer, entity, resume);
  }

  enterExternal(outer: Input, entity: Entity, text: ExternalText, resume: number): Input {
    const context = this.#context;
    openEntity(context, entity, context.entityDepth);
    context.externals?.charge(text);
    // The offsets of the elements that are open mean nothing in another file.
    this.#tags.open.settle(outer.lines);
    const input = this.#push(text.open(entity.name, context.limits), outer, entity, resume);
    this.#setFile(input);
    return input;
  }

  /** §4.3.2: an entity closes the elements that it opens, and no others. */
  leave(input: Input): Input {
    const tags = this.#tags;
    if (tags.open.depth > tags.floor)
      input.fail(input.end, "XML_UNBALANCED_ENTITY", `${tags.open.describe(input.lines)} is not closed`);
    const { entity, outer, resume, floor, file } = this.#open.pop() as Expansion;
    entity.isOpen = false;
    input.lines = NO_LINES;
    outer.pos = resume;
    tags.floor = floor;
    this.#context.entityDepth--;
    this.#setFile(file);
    return outer;
  }

  #push(input: Input, outer: Input, entity: Entity, resume: number): Input {
    const context = this.#context;
    const tags = this.#tags;
    input.repairs = outer.repairs;
    context.entityDepth = this.#open.push({ entity, outer, resume, floor: tags.floor, file: context.file });
    tags.floor = tags.open.depth;
    return input;
  }

  #setFile(file: Input): void {
    const context = this.#context;
    context.file = file;
    if (context.repairs) context.repairs.isInExternal = file !== context.buffer.input;
  }
}
