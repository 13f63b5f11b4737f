import { Failure } from "../system/failure.ts";
import type { Job } from "./job.ts";

const ESCAPES: Readonly<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([character, escaped]) => [escaped, character]));
/** The lines of `sha256sum`, with one space or two, and those of BSD and `sha256sum --tag`. */
const LINE_FORMS = [
  /^\s*(?<backslash>\\?)(?<digest>[0-9a-f]{64})[ \t][ *]?(?<path>.+)$/is,
  /^\s*(?<backslash>\\?)SHA256 ?\((?<path>.+)\)[ \t]*=[ \t]*(?<digest>[0-9a-f]{64})$/is,
];

/** A line as `sha256sum` writes it: a leading backslash says that the path has escapes. */
export function listLine(values: string, path: string): string {
  const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPES[character]);
  return `${escaped === path ? "" : "\\"}${values}  ${escaped}`;
}

export function parseList(text: string, name: string): Job[] {
  const jobs = text.split(/\r?\n/).flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const parts = LINE_FORMS.map((form) => form.exec(line)?.groups).find(Boolean);
    if (parts === undefined)
      throw new Failure(`${name}:${index + 1}: expected 64 hex digits, two spaces and a path`);
    const { backslash, digest, path } = parts;
    const plain = backslash ? path.replace(/\\./g, (escaped) => UNESCAPES.get(escaped) ?? escaped) : path;
    return [{ path: plain, expected: digest.toLowerCase() }];
  });
  if (jobs.length === 0) throw new Failure(`${name}: the list names no file`);
  return jobs;
}
