import {
  isNCName,
  type Location,
  type NamespaceMap,
  type NodeName,
  type Receiver,
  type Stage,
  type StartTag,
  withName,
  XmlError,
} from "@x/receiver-core";
import { ItemEditor, type Leaf, unfit } from "./item-editor.ts";

/** What {@link rename} takes besides the name. */
export interface RenameOptions {
  /** What prefixes mean. One that is not here means what it does in the document, at that place. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
}

/** A name as it was given; what it leaves open depends on the place. */
interface NewName {
  readonly prefix: string;
  readonly uri: string | undefined;
  readonly localName: string;
}

/** Renames each top-level element, attribute or instruction to `local`, `prefix:local` or `Q{uri}local`. */
export function rename(name: string, { namespaces = {} }: RenameOptions = {}): Stage {
  const [, uri, prefix, localName] = /^(?:Q\{([^{}]*)\}|([^:]*):)?(.*)$/s.exec(name) as (
    | string
    | undefined
  )[];
  if (!isNCName(localName as string) || !isNCName(prefix ?? "_") || (prefix ?? localName) === "xmlns")
    throw new XmlError(
      "XML_BAD_OPTION",
      `${JSON.stringify(name)} cannot be a name; write name, prefix:name or Q{uri}name`,
    );
  const bound = prefix !== undefined && Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : uri;
  return (next) => new Renamer(next, { prefix: prefix ?? "", uri: bound, localName: localName as string });
}

class Renamer extends ItemEditor {
  readonly #name: NewName;

  constructor(next: Receiver, name: NewName) {
    super(next);
    this.#name = name;
  }

  protected enter(tag: StartTag | undefined): void {
    if (tag === undefined) throw unfit("a whole document has no name; give the path of a part");
    this.next.startElement(withName(tag, this.#resolve(tag.name, tag.namespaces, tag.location)));
  }

  protected leave(send: () => void): void {
    send();
  }

  protected editLeaf(leaf: Leaf): void {
    const [{ prefix, uri, localName }, { location }] = [this.#name, leaf];
    if (leaf.kind === "attribute") {
      const name = this.#resolve({ prefix: "", uri: "", localName }, this.surroundings.namespaces, location);
      this.next.append({ ...leaf.attribute, name }, location);
    } else if (leaf.kind !== "processing-instruction") {
      throw unfit(`${leaf.kind === "text" ? "text" : "a comment"} has no name to change`, location);
    } else if (prefix !== "" || uri) {
      throw unfit("the name of a processing instruction cannot have a prefix or a namespace", location);
    } else {
      this.next.processingInstruction(localName, leaf.data, location);
    }
  }

  /** @param bare The prefix and namespace that a name has if it was given none. */
  #resolve(bare: NodeName, scope: NamespaceMap, location: Location | undefined): NodeName {
    const { prefix, localName } = this.#name;
    if (prefix === "" && this.#name.uri === undefined)
      return { prefix: bare.prefix, uri: bare.uri, localName };
    const uri = this.#name.uri ?? scope.get(prefix);
    if (uri === undefined)
      throw unfit(`the prefix ${prefix} is not declared here; bind it with \`namespaces\``, location);
    return { prefix, uri, localName };
  }
}
