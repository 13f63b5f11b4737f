import { fs } from "../system/fs.ts";
import { inFolder } from "../system/paths.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"] as const;
/** These end the process too, unless a plugin or one of Node's own flags has a use for them. */
const OTHER_SIGNALS = ["SIGABRT", "SIGALRM", "SIGUSR2", "SIGVTALRM", "SIGXCPU"] as const;
const paths = new Set<string>();
let isWatching = false;

export interface Temporary {
  readonly path: string;
  readonly fd: number;
}

/** Makes a file that is removed when the process ends, unless it is kept. */
export function createTemporary(
  folder: string,
  mode: number,
  label: string = crypto.randomUUID(),
): Temporary {
  if (!isWatching) watch();
  const path = inFolder(folder, `.xmlpipe-${label}.tmp`);
  const fd = fs.openSync(path, "wx", mode);
  paths.add(path);
  return { path, fd };
}

export function keepTemporary(path: string): void {
  paths.delete(path);
}

/** Removes it now, unless it has been kept. */
export function removeTemporary(path: string): void {
  if (paths.has(path)) fs.rmSync(path, { force: true });
  paths.delete(path);
}

function removeAll(): void {
  for (const path of paths) fs.rmSync(path, { force: true });
}

function watch(): void {
  isWatching = true;
  process.on("exit", removeAll);
  for (const signal of [...STOP_SIGNALS, ...OTHER_SIGNALS.filter((it) => process.listenerCount(it) === 0)]) {
    process.once(signal, () => {
      removeAll();
      // Dying of the signal, and not by an exit code, is what tells a shell to stop its loop.
      process.kill(process.pid, signal);
    });
  }
}
