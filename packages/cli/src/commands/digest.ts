import { createHash } from "node:crypto";
import { Canonicalizer } from "@x/c14n";
import { batchCommand } from "../batch/batch-command.ts";
import { parseList } from "../batch/digest-list.ts";
import type { BatchFlags } from "../batch/run-batch.ts";
import { beforeCanonical, FORM_FLAGS, type FormFlags } from "../canonical/form.ts";
import type { Command } from "../command-line/command.ts";
import { nameOf } from "../io/input.ts";
import { readPlainText, readXml } from "../io/read.ts";
import { Failure } from "../system/failure.ts";

interface DigestFlags extends BatchFlags, FormFlags {
  readonly check?: string;
}

export const command: Command = batchCommand<DigestFlags>({
  name: "digest",
  group: "Stamp and digest",
  summary: "Print the SHA-256 of the canonical form",
  example: "*.xml > list && xmlpipe digest --check list",
  flags: [
    ...FORM_FLAGS,
    { usage: "-c, --check <list>", help: "check the files of a list, made with the same flags" },
  ],

  async listJobs(paths, { check }) {
    if (check === undefined) return undefined;
    if (paths.length > 0) throw new Failure("--check takes its files from the list, so name no others");
    return parseList(await readPlainText(check), nameOf(check));
  },

  createTask:
    (flags) =>
    async (input, { job: { expected }, onWarning, answer }) => {
      const hash = createHash("sha256");
      const canonicalizer = new Canonicalizer((bytes) => hash.update(bytes), flags);
      const reading = { ...flags, isVerifying: expected !== undefined };
      await readXml(input, beforeCanonical(canonicalizer, flags), reading, onWarning);
      const data = { digest: hash.digest("hex"), expected };
      const ok = expected === undefined || expected === data.digest;
      answer(
        expected === undefined
          ? { ok, values: data.digest, data }
          : { ok, verdict: ok ? "OK" : "FAILED", data },
      );
    },
});
