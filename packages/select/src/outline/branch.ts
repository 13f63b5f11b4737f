import { copyString, isWhitespace, type NodeName } from "@x/receiver-core";

const SAMPLE_LENGTH = 60;

/** Branches by their local name and then their namespace, and in the order in which they first came. */
export class Branches {
  readonly list: Branch[] = [];
  readonly #byName = new Map<string, Map<string, Branch>>();
  #withOmittedNamesake: Set<Map<string, Branch>> | undefined;

  get({ localName, uri }: NodeName): Branch | undefined {
    return this.#byName.get(localName)?.get(uri);
  }

  add(branch: Branch): void {
    const { localName, uri } = branch;
    this.#byName.set(localName, (this.#byName.get(localName) ?? new Map()).set(uri, branch));
    this.list.push(branch);
  }

  /** Notes a name for which there is no room. */
  omit({ localName }: NodeName): void {
    const namesakes = this.#byName.get(localName);
    if (namesakes) this.#withOmittedNamesake = (this.#withOmittedNamesake ?? new Set()).add(namesakes);
  }

  /** Whether its local name has also come in another namespace. */
  hasNamesake({ localName }: Branch): boolean {
    const namesakes = this.#byName.get(localName) as Map<string, Branch>;
    return namesakes.size > 1 || this.#withOmittedNamesake?.has(namesakes) === true;
  }
}

/** What is known of the elements or attributes at one path. It keeps none of the input alive. */
export class Branch {
  readonly parent: Branch | undefined;
  readonly localName: string;
  readonly uri: string;
  /** `undefined` once it has come with several. */
  prefix: string | undefined;
  /** About the length of its path. */
  readonly length: number;
  readonly children: Branches = new Branches();
  readonly attributes: Branches = new Branches();
  count = 0;
  wantsSample = true;
  #text = "";
  /** The number of the parent that it last came in, and how often it has come there. */
  #parentNumber = 0;
  #run = 0;
  /** How many parents it has come in, and the fewest and most times in those before the last. */
  #parents = 0;
  #min = Infinity;
  #max = 0;

  constructor(parent: Branch | undefined, name: NodeName) {
    this.parent = parent;
    this.localName = copyString(name.localName);
    this.uri = name.uri === parent?.uri ? parent.uri : copyString(name.uri);
    this.prefix = copyString(name.prefix);
    this.length = parent ? parent.lengthWith(name) : 0;
  }

  get min(): number {
    return this.#parents < (this.parent as Branch).count ? 0 : Math.min(this.#min, this.#run);
  }

  get max(): number {
    return Math.max(this.#max, this.#run);
  }

  get sample(): string | null {
    const characters = [...this.#text.replace(/ $/, "")];
    const isCut = characters.length > SAMPLE_LENGTH;
    return (isCut ? [...characters.slice(0, SAMPLE_LENGTH - 1), "…"] : characters).join("") || null;
  }

  lengthWith({ prefix, uri, localName }: NodeName): number {
    return this.length + 1 + prefix.length + uri.length + localName.length;
  }

  /** One more has come. No element is inside another at the same path, so the parent's count is its number. */
  note({ prefix }: NodeName, parentNumber: number): void {
    this.count++;
    if (prefix !== this.prefix) this.prefix = undefined;
    if (parentNumber !== this.#parentNumber) {
      if (this.#parents++ > 0) this.#min = Math.min(this.#min, this.#run);
      this.#max = this.max;
      this.#parentNumber = parentNumber;
      this.#run = 0;
    }
    this.#run++;
  }

  addText(text: string): void {
    if (this.#text === "" && isWhitespace(text)) return;
    // A character takes up to two units, and more than fit must show that there are more.
    const enough = 2 * SAMPLE_LENGTH + 4;
    const collapsed = (this.#text + text).replace(/[ \t\n\r]+/g, " ").replace(/^ /, "");
    this.#text = copyString(collapsed.slice(0, enough));
    this.wantsSample = this.#text.length < enough;
  }

  endText(): void {
    if (this.#text !== "") this.wantsSample = false;
  }
}
