import { type Receiver, Sink, type Source, XmlError } from "@x/receiver-core";
import { rootTag } from "../framing/root.ts";
import type { PathOptions } from "../options.ts";
import type { Sources } from "../sources.ts";
import { concatenate } from "./concatenate.ts";
import { DocumentMerger } from "./document-merger.ts";
import { RecordMerger } from "./record-merger.ts";
import type { MergeSummary } from "./summary.ts";

/** How to {@link merge}: by one of `path` and `root`. */
export interface MergeOptions extends PathOptions {
  /** The records. Those of the later documents follow the last one of the first, of which everything stays. */
  readonly path?: string | undefined;
  /** A new root for the whole documents: `name`, `Q{uri}name`, or `p:name` with `namespaces`. */
  readonly root?: string | undefined;
  /** Told what was found and left out, once the last source has ended. Throwing fails the stream. */
  readonly onSummary?: ((summary: MergeSummary) => void) | undefined;
}

/** A source of one document, which is made of the documents of `sources`. */
export function merge(sources: Sources, options: MergeOptions): Source {
  const { path, root, onSummary } = options;
  const createMerger = (out: Receiver): Receiver => {
    if (root === undefined && path !== undefined) return new RecordMerger(out, path, options, onSummary);
    if (path === undefined && root !== undefined)
      return new DocumentMerger(out, rootTag(root, options), onSummary);
    throw new XmlError("XML_BAD_OPTION", "merging takes either a `path` or a `root`");
  };
  // Bad options are refused now, and not when the source is run.
  createMerger(new Sink());
  return (out) => concatenate(sources, createMerger(out));
}
