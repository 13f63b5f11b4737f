import { SIGMA } from "@x/checksum";
import { type Location, XmlError } from "@x/receiver-core";
import { type Edit, splice } from "./splice.ts";
import type { OldStamp, Survey } from "./survey.ts";

const REFERENCES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  '"': "&quot;",
  "'": "&apos;",
};

/**
 * The text of a document with its stamps renewed where they stand, those that it lacks added at the end, and
 * any that do not follow the root removed.
 */
export async function* stampedText(
  source: AsyncIterable<string>,
  survey: Survey,
  rootAttributes: Readonly<Record<string, string>>,
): AsyncGenerator<string, void> {
  const kept = survey.oldStamps.filter(({ isAfterRoot }) => isAfterRoot);
  const missing = [...survey.stamps.keys()].filter((target) => !kept.some((old) => old.target === target));
  const written = (target: string): string => `<?${target} ${survey.stamps.get(target)}?>`;
  // Σ goes before Σ2, so it cannot be added at the end if Σ2 is there.
  const inserted = kept.length > 0 && missing[0] === SIGMA ? written(missing.shift() as string) : "";
  const edits = survey.oldStamps.map((old) => stampEdit(old, survey, old === kept[0] ? inserted : ""));
  if (Object.keys(rootAttributes).length > 0) edits.push(rootEdit(survey.root as Location, rootAttributes));
  edits.sort(({ location: a }, { location: b }) => a.line - b.line || a.column - b.column);

  let tail = "";
  for await (const text of splice(source, edits)) {
    tail = (tail + text.slice(-2)).slice(-2);
    yield text;
  }
  const lineEnd = /\r\n$|[\r\n]$/.exec(tail)?.[0] ?? "";
  yield missing.map((target) => written(target) + lineEnd).join("");
}

function stampEdit({ target, location, isAfterRoot }: OldStamp, survey: Survey, before: string): Edit {
  return {
    location,
    measure(text) {
      if (text[0] === "<") return text.includes("?>") ? text.indexOf("?>") + 2 : 0;
      throw new XmlError("XML_BAD_STAMP", "this entity holds an old stamp; remove it from the entity", {
        location,
      });
    },
    replace(token) {
      if (!isAfterRoot) return "";
      const [, space, , after] = /^<\?[^\s?]+(\s*)(.*?)(\s*)\?>$/s.exec(token) as string[];
      return `${before}<?${target}${space || " "}${survey.stamps.get(target)}${after}?>`;
    },
  };
}

function rootEdit(location: Location, values: Readonly<Record<string, string>>): Edit {
  return {
    location,
    measure(text) {
      for (const { 0: token, index } of text.matchAll(/"[^"]*"?|'[^']*'?|>/g))
        if (token === ">") return index + 1;
      return 0;
    },
    replace(tag) {
      const unset = new Map(Object.entries(values));
      const replaced = tag.replace(
        /(?<=[ \t\r\n])([^ \t\r\n=]+)([ \t\r\n]*=[ \t\r\n]*)("[^"]*"|'[^']*')/g,
        (whole, name, equals, old) => {
          const value = unset.get(name);
          unset.delete(name);
          return value === undefined ? whole : `${name}${equals}${quoted(value, old[0])}`;
        },
      );
      const added = [...unset].map(([name, value]) => ` ${name}=${quoted(value, '"')}`).join("");
      const end = replaced.slice(0, replaced.endsWith("/>") ? -2 : -1).trimEnd().length;
      return replaced.slice(0, end) + added + replaced.slice(end);
    },
  };
}

function quoted(value: string, quote: string): string {
  const special = new RegExp(`[&<${quote}\\t\\n\\r]`, "g");
  return (
    quote +
    value.replace(special, (character) => REFERENCES[character] ?? `&#${character.charCodeAt(0)};`) +
    quote
  );
}
