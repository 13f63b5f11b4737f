import { mutated, type Random } from "../mutate.ts";

const DOCTYPE =
  "<!DOCTYPE a [<!ENTITY t 'x'><!ENTITY none ''><!ENTITY m 'u<b k=\"1\"/>'><!ENTITY far SYSTEM 'f'>" +
  "<!ATTLIST div d CDATA 'D'><!ATTLIST c n NMTOKENS #IMPLIED>]>";
/** Of each length at which names are compared in another way, and some that begin alike. */
const LONG_NAMES = [4, 12, 13, 15, 16, 17, 32, 47, 48, 49].map((length) =>
  "long-name.".repeat(5).slice(0, length),
);
const ELEMENTS = ["a", "a", "b", "b", "c", "div", "p:d"];
const ATTRIBUTES = ["k", "n", "p:m", "xml:lang"];
const ODD_ATTRIBUTES = [
  "q:m",
  "p:k",
  "kk",
  "Aa",
  "BB",
  "k-",
  "é",
  "\u{10000}",
  "\uff21",
  "xml:space",
  ...LONG_NAMES,
];
const VALUES = ["", "1", "2", "x", "x y", "é🌲", "en", "&amp;", "a value of more than sixteen bytes"];
const ODD_VALUES = [
  "&lt;",
  "&gt;",
  ">",
  "&quot;",
  "&apos;",
  "&#10;",
  "&#x41;",
  "\t",
  "\n",
  " x  y ",
  "]]>",
  "preserve",
];
const TEXTS = [
  "\n",
  "\n",
  "\n  ",
  " ",
  "1",
  "2",
  "x",
  "Привет, 名前 🌲",
  "a text of more than sixteen bytes &lt;",
];
const ODD_TEXTS = [
  ...[
    "\r\n",
    "\r",
    "\t",
    ">",
    "]",
    "]]",
    "&gt;",
    "&amp;",
    "&quot;",
    "&#32;",
    "&#13;",
    "&#x10FFFF;",
    "\u0085\ufffd",
  ],
  ...["<!---->", "<!--é-a->-->", "<!--2-->", "<?t x?>", "<![CDATA[]]>", "<![CDATA[ ]]>", "<![CDATA[<é]]]>"],
];
/** Each is wrong, and close to something that is right. They are bytes. */
const FLAWS = [
  ...["\xc0\x80", "\xc2", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xef\xbf\xbe", "\xef\xbf\xbf", "\xe2\x82", "\x80"],
  ...[
    "\xf0\x8f\xbf\xbf",
    "\xf4\x90\x80\x80",
    "\xf8\x90\x80\x80",
    "\xf0\x9f\x8c",
    "\x00",
    "\x1f",
    "\x0b",
    "]]>",
  ],
  ...[
    "&#;",
    "&#x;",
    "&#X41;",
    "&#1;",
    "&#xFFFE;",
    "&#xDFFF;",
    "&#x110000;",
    "&#4294967361;",
    "&#6a;",
    "&amp",
    "&quot",
  ],
  ...["<!--->", "<!-- -- -->", "<!-- --->", "<![CDATA", "<![cdata[]]>", "<", "--"],
];
const FLAWED_ATTRIBUTES = [
  ' k="1" k="2"',
  ' p:m="" q:m=""',
  ' k=""n=""',
  " k",
  ' k="',
  " k=1",
  ' z:k=""',
  " /",
];

/**
 * A document of few names that come often, since only a name that has come before can be skipped. It is spelled
 * plainly in most places, and may be flawed in one.
 */
export function repetitiveDocument(random: Random): Buffer {
  const pick = (list: readonly string[]): string => list[random(list.length)];
  const oddness = [4, 15, 100][random(3)];
  const either = (usual: string, odd: readonly string[]): string =>
    random(oddness) === 0 ? pick(odd) : usual;
  const hasDoctype = random(4) === 0;
  const references = hasDoctype ? ["&t;", "&none;", "&m;", "&far;"] : ["x"];
  const [usualQuote, usualEnd] = [pick(['"', '"', "'"]), pick(["/>", "/>", " />"])];
  const attribute = (name: string): string => {
    const quote = either(usualQuote, ['"', "'"]);
    const value = name.startsWith("xmlns") ? pick(["urn:p", "urn:q"]) : either(pick(VALUES), ODD_VALUES);
    return `${either(" ", ["  ", "\n", "\t"])}${name}${either("=", ["=", " = "])}${quote}${value}${quote}`;
  };
  const element = (depth: number): string => {
    const name = either(pick(ELEMENTS), ["q:d", "Aa", "BB", "é", "名前", pick(LONG_NAMES), pick(LONG_NAMES)]);
    const names = Array.from({ length: [0, 0, 1, 1, 2, 3][random(6)] }, () =>
      either(pick(ATTRIBUTES), [pick(ODD_ATTRIBUTES), pick(ODD_ATTRIBUTES), pick(["xmlns", "xmlns:p"])]),
    );
    const tag = `<${name}${[...new Set(names)].map(attribute).join("")}`;
    if (random(8) === 0) return tag + either(usualEnd, ["/>", " />", "\t/>", "\n/>"]);
    const children = Array.from({ length: random(depth > 0 ? 7 : 3) }, () =>
      depth > 0 && random(2) === 0 ? element(depth - 1) : either(pick(TEXTS), [...ODD_TEXTS, ...references]),
    );
    return `${tag}${either(">", [">", " >"])}${children.join("")}</${name}${either(">", [">", ">", " >"])}`;
  };
  const records = Array.from({ length: 2 + random(5) }, () => `\n${element(1 + random(3))}`).join("");
  const nesting = random(30) === 0 ? 62 + random(6) : 0;
  const again = Buffer.from("<a>".repeat(nesting) + records + "</a>".repeat(nesting));
  const head = `${either("", ["", '<?xml version="1.1"?>'])}${hasDoctype ? DOCTYPE : ""}`;
  const root = `<a xmlns:p="urn:p" xmlns:q="${pick(["urn:q", "urn:q", "urn:p"])}"${pick(["", "", ' xmlns="urn:p"'])}>`;
  return Buffer.concat([
    Buffer.from(head + root + records),
    maybeFlawed(again, random),
    Buffer.from("\n</a>"),
  ]);
}

function maybeFlawed(bytes: Buffer, random: Random): Buffer {
  const choice = random(8);
  if (choice > 3) return bytes;
  if (choice === 0) return mutated(bytes, random);
  const from = random(bytes.length);
  const at = Math.max(
    0,
    choice === 1 ? from : bytes.indexOf(choice === 2 ? ">" : ["<", '="', "-->"][random(3)], from),
  );
  const flaws = choice === 2 ? FLAWED_ATTRIBUTES : FLAWS;
  const cut = bytes[at] === 0x3d ? at + 2 : at;
  return Buffer.concat([
    bytes.subarray(0, cut),
    Buffer.from(flaws[random(flaws.length)], "latin1"),
    bytes.subarray(cut),
  ]);
}
