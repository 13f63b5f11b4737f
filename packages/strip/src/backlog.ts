import type { Location, Receiver } from "@x/receiver-core";

/** A call on a receiver, as its method's name and its arguments. */
export type Call = { [Name in keyof Receiver]: [Name, ...Parameters<Receiver[Name]>] }[keyof Receiver];

interface Entry {
  readonly call: Call;
  /** How much of the stream came before it. */
  readonly position: number;
  isKept: boolean;
}

/** Events that wait behind blank text which may be indentation. That text is dropped unless it is kept in time. */
export class Backlog {
  readonly #next: Receiver;
  #entries: Entry[] = [];
  /** The entries that are not kept, in order, so that none is looked at twice. */
  #blanks: Entry[] = [];

  constructor(next: Receiver) {
    this.#next = next;
  }

  get isEmpty(): boolean {
    return this.#entries.length === 0;
  }

  /** Passes an event on, at once if nothing waits. */
  send(call: Call, position: number): void {
    if (this.isEmpty) play(call, this.#next);
    else this.#entries.push({ call, position, isKept: true });
  }

  /** Holds blank text, and tells whether that took a new entry. */
  holdBlank(
    text: string,
    location: Location | undefined,
    properties: number | undefined,
    position: number,
  ): boolean {
    const last = this.#entries.at(-1);
    if (last?.isKept === false && last.call[0] === "characters" && last.call[3] === properties) {
      last.call[1] += text;
      return false;
    }
    const entry: Entry = { call: ["characters", text, location, properties], position, isKept: false };
    this.#entries.push(entry);
    this.#blanks.push(entry);
    return true;
  }

  /** The blank text from `position` on is content after all. */
  keepFrom(position: number): void {
    const blanks = this.#blanks;
    for (let last = blanks.at(-1); last !== undefined && last.position >= position; last = blanks.at(-1)) {
      last.isKept = true;
      blanks.pop();
    }
    if (blanks.length === 0) this.releaseBefore(Infinity);
  }

  /** Passes on what came before `position`, but for the blank text that was not kept. */
  releaseBefore(position: number): void {
    const entries = this.#entries;
    let count = 0;
    while (count < entries.length && entries[count].position < position) count++;
    if (count === 0) return;
    this.#entries = entries.slice(count);
    this.#blanks = count === entries.length ? [] : this.#blanks.filter((blank) => blank.position >= position);
    for (let i = 0; i < count; i++) if (entries[i].isKept) play(entries[i].call, this.#next);
  }
}

function play(call: Call, out: Receiver): void {
  // Shaped for V8: the frequent events are called by name, which can be inlined.
  if (call[0] === "startElement") out.startElement(call[1]);
  else if (call[0] === "endElement") out.endElement();
  else if (call[0] === "characters") out.characters(call[1], call[2], call[3]);
  else Reflect.apply(out[call[0]], out, call.slice(1));
}
