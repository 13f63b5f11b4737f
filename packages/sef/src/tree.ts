import type { Location } from "@x/receiver-core";
import { CHILDREN, NAME } from "./format.ts";
import { Scanner } from "./scanner.ts";

/** A key with a string value, and where its parts stand in the text. */
export interface Member {
  readonly value: string;
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly valueStart: number;
  readonly valueEnd: number;
}

/** An object of the file. All are read before any is sent, since any key may come after the children. */
export interface SefObject {
  readonly location: Location;
  readonly start: number;
  readonly members: Map<string, Member>;
  children: SefObject[] | undefined;
  /** Where its last value ends. */
  end: number;
}

/** Reads a whole export file, with a stack of its own. */
export function readTree(text: string, systemId: string | undefined): SefObject {
  const scanner = new Scanner(text, systemId);
  const root = beginObject(scanner);
  const open = [root];
  while (open.length > 0) {
    const object = open[open.length - 1];
    let hasChild = readMember(scanner, object);
    while (!hasChild && open.length > 0) {
      const finished = open[open.length - 1];
      finished.end = scanner.index;
      if (scanner.take(",")) break;
      scanner.expect("}", '"," or "}"');
      if (!finished.members.get(NAME)?.value)
        scanner.fail(finished.start, `this object has no "${NAME}" to name it`);
      open.pop();
      hasChild = open.length > 0 && scanner.take(",");
      if (!hasChild && open.length > 0) scanner.expect("]", '"," or "]"');
    }
    if (!hasChild) continue;
    const child = beginObject(scanner);
    open[open.length - 1].children?.push(child);
    open.push(child);
  }
  if (scanner.peek() < text.length) scanner.unexpected("nothing after the root object");
  return root;
}

function beginObject(scanner: Scanner): SefObject {
  const start = scanner.peek();
  scanner.expect("{", "an object");
  return { location: scanner.locate(start), start, members: new Map(), children: undefined, end: start };
}

/** Reads a key and its value, or as far as the first child. Tells whether one comes next. */
function readMember(scanner: Scanner, object: SefObject): boolean {
  const keyStart = scanner.peek();
  const key = scanner.string("a key");
  const keyEnd = scanner.index;
  if (key === CHILDREN ? object.children : object.members.has(key)) {
    scanner.fail(keyStart, `the key ${JSON.stringify(key)} is given twice`);
  }
  scanner.expect(":");
  if (key === CHILDREN) {
    scanner.expect("[", "an array of children");
    object.children = [];
    return !scanner.take("]");
  }
  const valueStart = scanner.peek();
  const value = scanner.string(`a string as the value of ${JSON.stringify(key)}`);
  object.members.set(key, { value, keyStart, keyEnd, valueStart, valueEnd: scanner.index });
  return false;
}
