import { Automaton, type State } from "../automaton/automaton.ts";
import { allLeaves, Term } from "../automaton/term.ts";
import type { ElementDeclaration, Particle } from "../components.ts";
import { type Name, NameMap } from "../names.ts";
import { allows, type Wildcard } from "../wildcard.ts";

export type Leaf = ElementDeclaration | Wildcard;
export type ContentState = State<Leaf>;

/** The names that a content model cannot tell apart. */
export interface ChildSymbol {
  readonly number: number;
  readonly uri: string;
  /** For each element of the model that takes the name, the declaration that then applies: its own or a substitute's. */
  readonly declarations: Map<Leaf, ElementDeclaration>;
  mayRepeat: boolean | undefined;
}

/** No document can have this namespace, so it stands for all that no wildcard names. */
const OTHER_NAMESPACE = "\0";

/** The particle with every group written out, so that each use of an element is a leaf of its own. */
export function termOf({ min, max, term }: Particle): Term<Leaf> {
  if (term.kind === "element" || term.kind === "wildcard") return new Term<Leaf>("leaf", term, min, max);
  return new Term<Leaf>(term.kind, term.particles.map(termOf), min, max);
}

/** The children that a type allows. Its automaton is made when a document first needs it. */
export class ContentModel {
  readonly particle: Particle;
  readonly #symbols: ChildSymbol[] = [];
  readonly #byName = new NameMap<ChildSymbol>();
  readonly #byNamespace = new Map<string, ChildSymbol>();
  #automaton: Automaton<Leaf> | undefined;

  constructor(particle: Particle) {
    this.particle = particle;
  }

  get automaton(): Automaton<Leaf> {
    this.#automaton ??= this.#build();
    return this.#automaton;
  }

  /** Whether it is an `all` group. */
  get isUnordered(): boolean {
    return this.particle.term.kind === "all";
  }

  /** The names that it declares. */
  get names(): Name[] {
    return this.#byName.names();
  }

  symbolOf(name: Name): ChildSymbol {
    return this.#byName.get(name) ?? this.#symbolIn(name.uri);
  }

  /** A symbol that `leaf` takes, unless it takes none. */
  sampleOf(leaf: Leaf): ChildSymbol | undefined {
    if (leaf.kind === "element") return this.#byName.get(leaf.name);
    return [...this.#byNamespace.values()].find(({ uri }) => allows(leaf, uri));
  }

  /** Whether one element can have two such children. */
  mayRepeat(symbol: ChildSymbol): boolean {
    const most = ({ max, term }: Particle): number => {
      if (term.kind === "element" || term.kind === "wildcard") return takes(term, symbol) ? max : 0;
      const join = term.kind === "choice" ? Math.max : (a: number, b: number) => a + b;
      const inOneRound = term.particles.reduce((total, particle) => join(total, most(particle)), 0);
      return inOneRound && inOneRound * max;
    };
    symbol.mayRepeat ??= most(this.particle) > 1;
    return symbol.mayRepeat;
  }

  #symbolIn(uri: string): ChildSymbol {
    return this.#byNamespace.get(uri) ?? this.#symbols[0];
  }

  #build(): Automaton<Leaf> {
    const root = termOf(this.particle);
    this.#byNamespace.set(OTHER_NAMESPACE, this.#addSymbol(OTHER_NAMESPACE));
    for (const leaf of new Set(allLeaves(root).map((term) => term.leaf as Leaf))) {
      if (leaf.kind === "wildcard") {
        for (const uri of leaf.uris)
          if (!this.#byNamespace.has(uri)) this.#byNamespace.set(uri, this.#addSymbol(uri));
        continue;
      }
      for (const declaration of [leaf, ...leaf.substitutes]) {
        const symbol = this.#byName.get(declaration.name) ?? this.#addSymbol(declaration.name.uri);
        this.#byName.set(declaration.name, symbol);
        symbol.declarations.set(leaf, declaration);
      }
    }
    return new Automaton(root, (leaf, number) => takes(leaf, this.#symbols[number]));
  }

  #addSymbol(uri: string): ChildSymbol {
    const symbol = { number: this.#symbols.length, uri, declarations: new Map(), mayRepeat: undefined };
    this.#symbols.push(symbol);
    return symbol;
  }
}

function takes(leaf: Leaf, { uri, declarations }: ChildSymbol): boolean {
  return leaf.kind === "wildcard" ? allows(leaf, uri) : declarations.has(leaf);
}
