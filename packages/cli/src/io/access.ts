import type { BigIntStats } from "node:fs";
import { dirname } from "node:path";
import { fs } from "../system/fs.ts";

/** Running a program for each file takes some 5 ms, so after this many in a folder the whole of it is looked at. */
const FILES_BEFORE_LISTING = 8;
const folders = new Map<string, { files: number; mayHaveAcls: boolean }>();
let hasGnuTools: boolean | undefined = process.platform === "linux" ? undefined : false;

/** Gives an open file the owner, group, mode and ACL of the one at `path`, and tells whether it could. */
export function copyAccess(path: string, old: BigIntStats, fd: number): boolean {
  try {
    const { uid, gid } = fs.fstatSync(fd, { bigint: true });
    if (uid !== old.uid || gid !== old.gid) fs.fchownSync(fd, Number(old.uid), Number(old.gid));
    // The mode alone would not do: on a file with an ACL, its group bits are the most that any entry grants.
    if (hasGnuTools !== false && mayHaveAcls(dirname(path))) {
      const isCopied =
        run("cp", ["--attributes-only", "--preserve=mode", "--", path, "/proc/self/fd/3"], fd) !== undefined;
      hasGnuTools ??= isCopied || run("cp", ["--version"]) !== undefined;
      if (isCopied || (hasGnuTools && fs.existsSync(path))) return isCopied;
    }
    fs.fchmodSync(fd, Number(old.mode));
    return true;
  } catch {
    return false;
  }
}

function mayHaveAcls(folder: string): boolean {
  const known = folders.get(folder) ?? { files: 0, mayHaveAcls: true };
  folders.set(folder, known);
  if (known.files++ === FILES_BEFORE_LISTING) {
    // A "+" follows the mode of a file that has an ACL, and of the folder if it hands one down.
    const listing = run("ls", ["-anqU", "--", folder]);
    known.mayHaveAcls = listing === undefined || /^.{10}\+/m.test(listing);
  }
  return known.mayHaveAcls;
}

/**
 * What one of the system's programs prints, if it succeeds. Node itself can neither read nor set an ACL.
 * @param fd Its descriptor 3.
 */
function run(program: string, args: readonly string[], fd?: number): string | undefined {
  const { status, stdout } = process.getBuiltinModule("node:child_process").spawnSync(program, args, {
    stdio: ["ignore", "pipe", "ignore", fd ?? "ignore"],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    encoding: "latin1",
    maxBuffer: 64 * 1024 * 1024,
  });
  return status === 0 ? stdout : undefined;
}
