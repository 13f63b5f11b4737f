import type { BigIntStats } from "node:fs";
import { fs } from "../system/fs.ts";

let hasGnuCp: boolean | undefined = process.platform === "linux" ? undefined : false;

/** Gives an open file the owner, group, mode and ACL of the one at `path`, and tells whether it could. */
export function copyAccess(path: string, old: BigIntStats, fd: number): boolean {
  try {
    const { uid, gid } = fs.fstatSync(fd, { bigint: true });
    if (uid !== old.uid || gid !== old.gid) fs.fchownSync(fd, Number(old.uid), Number(old.gid));
    // The mode alone would not do: on a file with an ACL, its group bits are the most that any entry grants.
    if (hasGnuCp !== false && cp(["--attributes-only", "--preserve=mode", "--", path, "/proc/self/fd/3"], fd))
      return true;
    hasGnuCp ??= cp(["--version"], fd);
    if (hasGnuCp && fs.existsSync(path)) return false;
    fs.fchmodSync(fd, Number(old.mode));
    return true;
  } catch {
    return false;
  }
}

/** Node can neither read nor set an ACL. The system's own `cp` goes before any on the user's path. */
function cp(args: readonly string[], fd: number): boolean {
  const { status } = process.getBuiltinModule("node:child_process").spawnSync("cp", args, {
    stdio: ["ignore", "ignore", "ignore", fd],
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
  });
  return status === 0;
}
