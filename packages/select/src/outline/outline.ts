import { XmlError } from "@x/receiver-core";
import { eachOf, type Sources } from "../sources.ts";
import type { Branch, Branches } from "./branch.ts";
import { Surveyor } from "./surveyor.ts";

/** What {@link outline} takes besides its sources. */
export interface OutlineOptions {
  /** The most paths to list; 10,000 by default. One counts again for each 1,000 characters of names and URIs. */
  readonly maxPaths?: number | undefined;
  /** Takes the failure of a source, which then counts as if it had ended there, and the rest are still read. */
  readonly onError?: ((error: unknown) => unknown) | undefined;
}

/** The elements or attributes at one path. */
export interface OutlineEntry {
  /** Selects exactly these, and needs no prefix bound. */
  readonly path: string;
  /** That of the last step; `""` for none. */
  readonly namespace: string;
  readonly count: number;
  /** The fewest and the most in one parent. */
  readonly min: number;
  readonly max: number;
  /** The first value or text of its own that is not blank, with white space collapsed, in up to 60 characters. */
  readonly sample: string | null;
}

/** What documents are made of. */
export interface OutlineResult {
  /** Each element is followed by its attributes and then its children, in the order in which they first came. */
  readonly paths: readonly OutlineEntry[];
  /** How many elements and attributes are at paths for which `maxPaths` left no room. */
  readonly omitted: number;
}

/** Reads all the sources, and tells which paths they have. */
export async function outline(sources: Sources, options: OutlineOptions = {}): Promise<OutlineResult> {
  const { maxPaths = 10_000, onError } = options;
  if (!(maxPaths >= 1) || Math.floor(maxPaths) !== maxPaths)
    throw new XmlError("XML_BAD_OPTION", "`maxPaths` must be a positive whole number");
  const surveyor = new Surveyor(maxPaths);
  for await (const source of eachOf(sources)) {
    try {
      await source(surveyor);
    } catch (error) {
      if (!onError) throw error;
      await onError(error);
    }
  }
  return { paths: entriesUnder(surveyor.top), omitted: surveyor.omitted };
}

function entriesUnder(top: Branch): OutlineEntry[] {
  const entries: OutlineEntry[] = [];
  const due: [Branch, string][] = [];
  const schedule = (branches: Branches, start: string): void => {
    for (const branch of branches.list.toReversed()) due.push([branch, start + stepTo(branch, branches)]);
  };
  schedule(top.children, "/");
  for (let next = due.pop(); next !== undefined; next = due.pop()) {
    const [{ uri, count, min, max, sample, children, attributes }, path] = next;
    entries.push({ path, namespace: uri, count, min, max, sample });
    schedule(children, `${path}/`);
    schedule(attributes, `${path}/@`);
  }
  return entries;
}

/** The name as the documents write it, unless that would select more or less. */
function stepTo(branch: Branch, siblings: Branches): string {
  const { prefix, uri, localName } = branch;
  if (!siblings.hasNamesake(branch)) return prefix ? `${prefix}:${localName}` : localName;
  if (!/[{}]/.test(uri)) return `Q{${uri}}${localName}`;
  return `${localName}[namespace-uri()='${uri.replaceAll("'", "''")}']`;
}
