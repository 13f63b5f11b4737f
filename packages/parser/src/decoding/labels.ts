import { legacyDecoder } from "#platform";
import { codePageNamed } from "./code-pages.ts";

/** Names that the WHATWG Encoding Standard lacks, or takes to mean a Windows code page. */
const ALIASES: readonly [RegExp, string][] = [
  [/^utf[-_]?8$/, "utf-8"],
  [/^(utf[-_]?16|ucs-?2|iso-10646-ucs-2|unicode|csunicode)$/, "utf-16"],
  [/^utf-?16-?([lb]e)$/, "utf-16$1"],
  [/^((us-?)?ascii|us|ansi_x3\.4-19(68|86)|iso646-us|csascii|(cp|ibm)367)$/, "us-ascii"],
  [/^iso[-_]?8859[-_]?(\d+)(:\d+)?$/, "iso-8859-$1"],
  [/^(l1|latin-?1|iso-ir-100|csisolatin1|(cp|ibm)819)$/, "iso-8859-1"],
  [/^(l5|latin-?5|iso-ir-148|csisolatin5)$/, "iso-8859-9"],
  [/^tis-?620$/, "iso-8859-11"],
  [/^latin-?7$/, "iso-8859-13"],
  [/^latin-?8$/, "iso-8859-14"],
  [/^latin-?9$/, "iso-8859-15"],
  [/^latin-?10$/, "iso-8859-16"],
  [/^(?:cp|ms|win|windows)-?(125\d|874)$/, "windows-$1"],
  [/^(cp|ms|windows)-?932$/, "shift_jis"],
  [/^(cp|ms|windows)-?936$|^euc-?cn$/, "gbk"],
  [/^(cp|ms|windows)-?949$|^uhc$|^euckr$/, "euc-kr"],
  [/^(cp|ms|windows)-?950$|^big-5$/, "big5"],
  [/^eucjp$/, "euc-jp"],
];

const NEEDS_NO_TABLE = /^(utf-8|utf-16([lb]e)?|us-ascii|iso-8859-1)$/;

/** The one name that we use for an encoding, or `undefined` if we cannot read it. */
export function canonicalEncoding(label: string): string | undefined {
  let name = label.trim().toLowerCase();
  const alias = ALIASES.find(([pattern]) => pattern.test(name));
  if (alias) name = name.replace(...alias);
  if (NEEDS_NO_TABLE.test(name)) return name;
  try {
    const { encoding } = legacyDecoder(name, false);
    if (encoding === "x-user-defined") return undefined;
    return alias ? name : encoding;
  } catch (error) {
    if ((error as Error).name === "RangeError") return codePageNamed(name);
    throw error;
  }
}
