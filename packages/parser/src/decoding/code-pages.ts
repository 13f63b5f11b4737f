import { codePages } from "#platform";

/** The DOS and Mac pages among the library's, by its names for them. */
const WANTED = /^(cp(437|720|737|775|8\d\d|1125)|mac[a-z]+|mik)$/;

/** Labels of glibc's and GNU's iconv that the library spells otherwise. */
const ALIASES: Readonly<Record<string, string>> = {
  maccentraleurope: "maccenteuro",
  macce: "maccenteuro",
  macis: "maciceland",
  macicelandic: "maciceland",
  macuk: "macukraine",
  macukrainian: "macukraine",
  macromanian: "macromania",
  cspc858multilingual: "cp858",
  cp00858: "cp858",
  ibm00858: "cp858",
  ruscii: "cp1125",
};

/** Our name for a DOS or Mac code page, if that is what the label names. */
export function codePageNamed(label: string): string | undefined {
  const key = label.replace(/^x-/, "").replace(/[^a-z0-9]/g, "");
  const pages = codePages();
  const given = Object.hasOwn(ALIASES, key) ? ALIASES[key] : key;
  const entry = Object.hasOwn(pages, given) ? pages[given] : undefined;
  const name = typeof entry === "string" ? entry : given;
  if (entry === undefined || !WANTED.test(name)) return undefined;
  // These are in the Encoding Standard under other labels, and must be read alike under all.
  return STANDARD[name] ?? name;
}

const STANDARD: Readonly<Record<string, string | undefined>> = {
  cp866: "ibm866",
  cp874: "windows-874",
  macroman: "macintosh",
  maccyrillic: "x-mac-cyrillic",
  macukraine: "x-mac-cyrillic",
};

/** The character of each byte, with U+FFFD for none, if `encoding` is such a page. */
export function charactersOfPage(encoding: string): string | undefined {
  const entry = WANTED.test(encoding) && encoding !== "macintosh" ? codePages()[encoding] : undefined;
  const characters = typeof entry === "object" ? entry.chars : undefined;
  return characters?.length === 128 ? String.fromCharCode(...Array(128).keys()) + characters : characters;
}
