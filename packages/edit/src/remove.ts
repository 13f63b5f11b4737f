import { type Decliner, type Needs, Sink, type Stage, type StartTag } from "@x/receiver-core";
import { ItemEditor, unfit } from "./item-editor.ts";

/** Drops each top-level item. Under `within`, a line that it had to itself goes too. */
export function remove(): Stage {
  return (next) => new Remover(next);
}

const NOTHING: Needs = {};

class Remover extends ItemEditor {
  protected enter(tag: StartTag | undefined): void {
    if (tag === undefined) throw unfit("a whole document cannot be deleted; give the path of a part");
    this.inside = new Sink();
    this.surroundings.takeLine();
  }

  /** It is asked only inside an element, and each is dropped. */
  override getDecliner(): Decliner {
    return () => NOTHING;
  }

  protected leave(): void {}

  protected editLeaf(): void {
    this.surroundings.takeLine();
  }
}
