import { mutatedDocument, type Random } from "../mutate.ts";

const DOCTYPE =
  "<!DOCTYPE a [\r\n<!ENTITY t 'x&#38;#60;'><!ENTITY none ''><!ENTITY m 'u<b k=\"1\">&t;</b><!--c-->v'><!ENTITY o '<p:c/>'>" +
  "<!ENTITY far SYSTEM 'f'><!ATTLIST b d CDATA 'D' n NMTOKENS #IMPLIED>]>";
const SPACES = ["", "", " ", "\n", "\r\n", "\r", "\r\n\t", "\n\n  "];
const TEXTS = [
  ...SPACES,
  "x",
  "]",
  "]]",
  " >",
  "&#93;",
  "&gt;",
  "&#13;",
  "&#x1F332;",
  "&quot;'",
  "<![CDATA[]]>",
  "<![CDATA[<]]]>",
  "<![CDATA[>\r\n]]>",
];
const REFERENCES = ["&t;", "&none;", "&m;", "&m;&m;", "&o;", "&far;"];
const VALUES = ["", "1", " x  y ", "&#10;\r\n\t", "&amp;>", "&apos;"];

/** For each encoding, some characters as bytes. Many are the second spelling of a character, or change the mode. */
const ENCODINGS: Readonly<Record<string, readonly string[]>> = {
  "UTF-8": ["\xc3\xa9", "\xf0\x9f\x8c\xb2", "\xef\xbf\xbd"],
  "windows-1251": ["\xd9", "\x88"],
  "US-ASCII": ["e"],
  Shift_JIS: ["\x93\xfa", "\x81\xe0", "\x87\x90", "\xfa\x5c", "\xed\x40", "\xb1", "\x95\x5d"],
  "EUC-JP": ["\xc6\xfc", "\x8f\xb0\xa1", "\xa2\xe2", "\xad\xf0", "\x8e\xb1"],
  "ISO-2022-JP": [
    "\x1b$BF|\x1b(B ",
    "\x1b$@F|\x1b(Ja",
    "\x1b(I1\x1b(Bb",
    '\x1b$B-p"b\x1b(Bc',
    "\x1b(J\\~",
    "\x1b(B~",
  ],
  Big5: ["\xa4\x51", "\xa2\xcc", "\x88\x62", "\x87\x45"],
  GB18030: ["\x80", "\xa2\xe3", "\x81\x30\x81\x30", "\x94\x39\xb6\x32"],
  "EUC-KR": ["\xb0\xa1", "\x81\x41"],
};

/** A document that is spelled in as many ways as it can be, or else a mutated one, which may be ill-formed. */
export function oddlySpelled(random: Random): Buffer {
  if (random(4) === 0) return mutatedDocument(random);
  const pick = (list: readonly string[]): string => list[random(list.length)];
  const some = (most: number, make: () => string): string =>
    Array.from({ length: random(most + 1) }, make).join("");
  const encoding = pick(["UTF-8", "UTF-16", ...Object.keys(ENCODINGS)]);
  const [hasDoctype, letters] = [random(2) === 0, ENCODINGS[encoding] ?? ["é"]];
  const misc = (): string =>
    pick([`<!--${pick(SPACES)}${pick(letters)}-->`, `<?t ${pick(SPACES)}${pick(letters)}?>`, "<?u?>"]);
  const attribute = (name: string, value: string): string => {
    const quote = pick(['"', "'"]);
    return `${pick(SPACES) || " "}${name}${pick(["=", "=", " = "])}${quote}${value}${quote}`;
  };
  const element = (name: string, depth: number): string => {
    const names = new Set(
      [pick(["k", "n", "d", "p:k"]), pick(["k", "n", "xmlns", "xmlns:p", "xmlns:q"])].slice(random(3)),
    );
    if (name === "a") names.add("xmlns:p");
    const attributeValue = (it: string): string =>
      it.startsWith("xmlns")
        ? pick(["u", "v", "&#117;"])
        : pick([...VALUES, ...letters, hasDoctype ? "&t;" : ""]);
    const tag = `<${name}${[...names].map((it) => attribute(it, attributeValue(it))).join("")}${pick(SPACES)}`;
    const child = (): string => {
      const choice = random(depth > 0 ? 10 : 7);
      if (choice >= 7) return element(pick(["b", "b", "c", "p:c"]), depth - 1);
      return choice === 6
        ? misc()
        : pick(choice === 5 && hasDoctype ? REFERENCES : choice === 4 ? letters : TEXTS);
    };
    return random(5) === 0 ? `${tag}/>` : `${tag}>${some(6, child)}</${name}${pick(SPACES)}>`;
  };
  const around = (): string => some(2, () => pick(SPACES) + misc()) + pick(SPACES);
  const declaration =
    encoding.startsWith("UTF") && random(2) === 0
      ? ""
      : `<?xml version='1.0'${attribute("encoding", encoding)} ?>`;
  const text = declaration + around() + (hasDoctype ? DOCTYPE + around() : "") + element("a", 2) + around();
  if (encoding !== "UTF-16")
    return Buffer.from(encoding === "UTF-8" ? pick(["", "\xef\xbb\xbf"]) + text : text, "latin1");
  const bytes = Buffer.from(`\uFEFF${text}`, "utf16le");
  return random(2) === 0 ? bytes : bytes.swap16();
}
