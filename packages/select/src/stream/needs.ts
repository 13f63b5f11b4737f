import type { Needs, NodeName } from "@x/receiver-core";

type Test = ((name: NodeName) => boolean) | undefined;

export const NOTHING: Needs = {};
/** Unlike no answer, this one has the source ask again after the next event. */
export const EVERYTHING: Needs = { element: () => true, text: true, comments: true };

const unions = /* @__PURE__ */ new WeakMap<Needs, WeakMap<Needs, Needs>>();

function either(a: Test, b: Test): Test {
  return a && b ? (name) => a(name) || b(name) : (a ?? b);
}

/** What two parties need between them, of whom one at most copies. The same two give the same object. */
export function both(a: Needs, b: Needs): Needs {
  if (a === NOTHING || b === EVERYTHING) return b;
  if (b === NOTHING || a === EVERYTHING) return a;
  let withA = unions.get(a);
  if (withA === undefined) {
    withA = new WeakMap();
    unions.set(a, withA);
  }
  let union = withA.get(b);
  if (union === undefined) {
    union = {
      element: either(a.element, b.element),
      attribute: either(a.attribute, b.attribute),
      text: a.text || b.text,
      comments: a.comments || b.comments,
      copier: a.copier ?? b.copier,
    };
    withA.set(b, union);
  }
  return union;
}
