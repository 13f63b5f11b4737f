import type { Plugin } from "@x/receiver-core";
import { type MatchSummary, within } from "@x/select";
import { XmlSerializer } from "@x/serializer";
import { rewriteFiles } from "../batch/rewrite.ts";
import type { Flag } from "../command-line/command.ts";
import {
  OUTPUT_FLAGS,
  type OutputFlags,
  PATH_FLAGS,
  type PathFlags,
  pathOptions,
  READ_FLAGS,
  type ReadFlags,
} from "../command-line/shared-flags.ts";
import { nameOf } from "../io/input.ts";
import { readXml } from "../io/read.ts";
import { explainMatches } from "../select/matches.ts";
import { editOf } from "./plugins.ts";

export interface EditFlags extends ReadFlags, OutputFlags, PathFlags {}

export const EDIT_FLAGS: readonly Flag[] = [...OUTPUT_FLAGS, ...PATH_FLAGS, ...READ_FLAGS];

/** Makes one edit at a path in each file, and preserves the rest. A file without a match is a failure. */
export function editFiles(
  plugin: Plugin,
  options: Readonly<Record<string, unknown>>,
  path: string,
  files: readonly string[],
  given: EditFlags,
): Promise<void> {
  const flags = { ...given, preserve: true };
  const edit = editOf(plugin, options, pathOptions(flags));
  return rewriteFiles(files, flags, (job) => {
    let hasMatch = false;
    const onSummary = (summary: MatchSummary): void => {
      hasMatch = summary.count > 0;
      // The edit has taken what was inside a match along, so there is nothing to say of that.
      explainMatches(nameOf(job.file), path, { ...summary, nested: 0 });
    };
    const stage = within(path, edit.stage, { ...edit.options, onSummary });
    return async (input) => {
      await readXml(
        input,
        stage(job.print(job.output, (out) => new XmlSerializer(out, { preserve: true }))),
        flags,
      );
      return hasMatch;
    };
  });
}
