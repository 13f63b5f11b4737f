import { XmlError } from "@x/receiver-core";

/** What an XML declaration says. */
export interface Declaration {
  readonly version: string;
  readonly encoding: string | undefined;
  readonly isStandalone: boolean;
}

/** [24] VersionInfo, [80] EncodingDecl and [32] SDDecl, in the order that they must have. */
const FIELDS: readonly [name: string, value: RegExp, example: string][] = [
  ["version", /^1\.[0-9]+$/, "1.0"],
  ["encoding", /^[A-Za-z][\w.-]*$/, "UTF-8"],
  ["standalone", /^(?:yes|no)$/, "yes"],
];

/** [23] XMLDecl, given the text between "<?xml" and "?>". */
export function parseDeclaration(text: string): Declaration {
  const [version, encoding, standalone] = readFields(text) ?? [];
  if (version === undefined) {
    throw new XmlError(
      "XML_BAD_DECLARATION",
      'the XML declaration must read <?xml version="1.0" encoding="..." standalone="..."?>, in that order, ' +
        "with the last two optional",
    );
  }
  return { version, encoding, isStandalone: standalone === "yes" };
}

/** [77] TextDecl, given the same. */
export function parseTextDeclaration(text: string): { version: string | undefined; encoding: string } {
  const [version, encoding, standalone] = readFields(text) ?? [];
  if (encoding !== undefined && standalone === undefined) return { version, encoding };
  throw new XmlError(
    "XML_BAD_DECLARATION",
    'the declaration of an external entity must read <?xml version="1.0" encoding="..."?>, with the version optional',
  );
}

/** The value of each field; `undefined` if there is anything else. */
function readFields(text: string): (string | undefined)[] | undefined {
  let rest = text;
  const values = FIELDS.map(([name, legal, example]) => {
    const match = new RegExp(`^[ \\t\\n]+${name}[ \\t\\n]*=[ \\t\\n]*(?:"([^"]*)"|'([^']*)')`).exec(rest);
    if (match === null) return undefined;
    rest = rest.slice(match[0].length);
    const value = match[1] ?? match[2];
    if (legal.test(value)) return value;
    throw new XmlError(
      "XML_BAD_DECLARATION",
      `the XML declaration has a bad ${name}; a good one is "${example}"`,
    );
  });
  return /[^ \t\n]/.test(rest) ? undefined : values;
}
