import { dirname, join } from "node:path";
import { fs } from "../system/fs.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const paths = new Set<string>();
let isWatching = false;

/** Makes a file beside `neighbour` that is removed when the process ends, unless it is renamed first. */
export function createTemporary(neighbour: string, mode: number): { path: string; fd: number } {
  if (!isWatching) watch();
  const path = join(dirname(neighbour), `.xmlpipe-${crypto.randomUUID()}.tmp`);
  const fd = fs.openSync(path, "wx", mode);
  paths.add(path);
  return { path, fd };
}

export function renameTemporary(path: string, target: string): void {
  fs.renameSync(path, target);
  paths.delete(path);
}

function removeAll(): void {
  for (const path of paths) fs.rmSync(path, { force: true });
}

function watch(): void {
  isWatching = true;
  process.on("exit", removeAll);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      removeAll();
      // Dying of the signal, and not by an exit code, is what tells a shell to stop its loop.
      process.kill(process.pid, signal);
    });
  }
}
