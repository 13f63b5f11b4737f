import { ReceiverOption } from "@x/receiver-core";
import type { Input } from "../input/input.ts";
import { PIECE, TextRun } from "../scan/text-run.ts";
import type { Annotator } from "./annotator.ts";

/** A run of text under `preserve`. It is cut only where the input can be, and says where each piece ends. */
export class SourceRun extends TextRun {
  readonly #annotator: Annotator;
  #isSectionOpen = false;

  constructor(annotator: Annotator) {
    super(annotator);
    this.#annotator = annotator;
  }

  override isIdleFor(): boolean {
    return false;
  }

  override add(text: string, input: Input, offset: number): void {
    if (text === "") return;
    if (this.text.length >= PIECE) this.#send(input.entity === undefined ? offset : undefined, false);
    this.location ??= input.locate(offset);
    this.#annotator.textEnd.hasEntity ||= input.entity !== undefined;
    this.text.add(text);
  }

  override flush(): void {
    this.#send(undefined, false);
  }

  override endSection(): void {
    this.#send(undefined, true);
    this.properties = 0;
  }

  #send(offset: number | undefined, endsSection: boolean): void {
    const { textEnd } = this.#annotator;
    textEnd.offset = offset;
    if (this.properties & ReceiverOption.USE_CDATA) {
      if (this.#isSectionOpen) textEnd.section = endsSection ? "end" : "middle";
      else textEnd.section = endsSection ? "whole" : "start";
      this.#isSectionOpen = !endsSection;
    } else {
      textEnd.section = undefined;
    }
    super.flush();
    textEnd.hasEntity = false;
  }
}
