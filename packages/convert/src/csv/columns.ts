import { copyString, type NodeName, qualifiedName, XmlError } from "@x/receiver-core";
import { NameTable } from "@x/receiver-core/output";

/** All headings together may have this many characters for each column that is allowed. */
const HEADING_ALLOWANCE = 1000;

/** A path in the records, which gets a column when a value is first found there. */
export class Place {
  /** What its column is called. */
  readonly heading: string;
  /** What it is called if a child of the record has that name too. */
  readonly otherHeading: string | undefined;
  readonly children: Map<string, Place> = new Map();
  readonly attributes: Map<string, Place> = new Map();
  /** The index of its column, or -1. */
  column = -1;
  /** Whether any row has had several values for it. */
  repeats = false;

  constructor(heading: string, otherHeading?: string) {
    this.heading = heading;
    this.otherHeading = otherHeading;
  }
}

/** The paths that the records have had, and the columns of those that have had values, in the order found. */
export class Columns {
  /** The record, whatever its name. */
  readonly top: Place = new Place("");
  readonly list: Place[] = [];
  readonly #maxColumns: number;
  readonly #names = new NameTable((name) => ({ written: copyString(qualifiedName(name)) }));
  /** For the text of records themselves. */
  readonly #own = new Map<string, Place>();
  #headingSize = 0;

  constructor(maxColumns: number) {
    this.#maxColumns = maxColumns;
  }

  child(parent: Place, name: NodeName): Place {
    const { written } = this.#names.get(name);
    return (
      parent.children.get(written) ??
      added(
        parent.children,
        written,
        new Place(parent === this.top ? written : `${parent.heading}/${written}`),
      )
    );
  }

  attribute(parent: Place, name: NodeName): Place {
    const { written } = this.#names.get(name);
    const known = parent.attributes.get(written);
    if (known !== undefined) return known;
    // A heading that started with "@" would be taken for a formula.
    const place =
      parent === this.top ? new Place(written, `./@${written}`) : new Place(`${parent.heading}/@${written}`);
    return added(parent.attributes, written, place);
  }

  own(heading: string): Place {
    return this.#own.get(heading) ?? added(this.#own, heading, new Place(heading, `self::${heading}`));
  }

  indexOf(place: Place): number {
    if (place.column >= 0) return place.column;
    const headingSize = this.#headingSize + place.heading.length;
    const isFull = this.list.length >= this.#maxColumns;
    if (isFull || headingSize > this.#maxColumns * HEADING_ALLOWANCE) {
      const problem = isFull ? `over ${this.#maxColumns} columns` : "paths too long to be headings";
      throw new XmlError(
        "XML_COLUMN_LIMIT",
        `the records have ${problem}; name the fields that you want, or raise \`maxColumns\``,
      );
    }
    this.#headingSize = headingSize;
    place.column = this.list.push(place) - 1;
    return place.column;
  }

  /** Takes back the columns of a record that never ended. */
  truncate(width: number): void {
    for (const place of this.list.splice(width)) {
      place.column = -1;
      this.#headingSize -= place.heading.length;
    }
  }

  /** No two are alike. */
  headings(): string[] {
    const uses = new Map<string, number>();
    for (const { heading } of this.list) uses.set(heading, (uses.get(heading) ?? 0) + 1);
    return this.list.map(({ heading, otherHeading }) =>
      uses.get(heading) === 1 ? heading : (otherHeading ?? heading),
    );
  }
}

function added(places: Map<string, Place>, key: string, place: Place): Place {
  places.set(key, place);
  return place;
}
