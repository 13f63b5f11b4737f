import { createHash } from "node:crypto";
import { Canonicalizer } from "@x/c14n";
import { beforeCanonical } from "../canonical.ts";
import { readXml } from "../io/read.ts";
import type { Task } from "./job.ts";

export const digest: Task = async (input, { job, flags, onWarning, answer }) => {
  const hash = createHash("sha256");
  await readXml(
    input,
    beforeCanonical(new Canonicalizer((bytes) => hash.update(bytes), flags), flags),
    flags,
    onWarning,
  );
  const data = { digest: hash.digest("hex"), expected: job.expected };
  const ok = job.expected === undefined || job.expected === data.digest;
  answer(
    job.expected === undefined
      ? { ok, values: data.digest, data }
      : { ok, verdict: ok ? "OK" : "FAILED", data },
  );
};
