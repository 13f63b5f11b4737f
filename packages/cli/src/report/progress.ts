import { writeStderr } from "../system/standard-streams.ts";
import { isTerminal } from "./style.ts";

const FIRST_DRAW_MS = 500;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

/** A bar on standard error, for work that turns out to be long, if that is a terminal. */
class Progress {
  #total: number | undefined;
  #done = 0;
  #startedAt = 0;
  #drawAt = Infinity;
  #isShown = false;
  #sharesTerminal = false;

  /** @param sizes Those of the inputs; `undefined` for a pipe. */
  start(sizes: readonly (number | undefined)[]): void {
    this.#total = sizes.includes(undefined)
      ? undefined
      : sizes.reduce<number>((sum, size = 0) => sum + size, 0);
    this.#startedAt = Date.now();
    this.#drawAt = this.#startedAt + FIRST_DRAW_MS;
    process.once("exit", () => this.clear());
  }

  /** Data is going to standard output, and a bar must not be drawn into it. */
  shareTerminal(): void {
    this.#sharesTerminal = true;
  }

  advance(bytes: number): void {
    this.#done += bytes;
    const now = Date.now();
    if (now < this.#drawAt) return;
    const canDraw =
      isTerminal("stderr") && process.env.TERM !== "dumb" && !(this.#sharesTerminal && isTerminal("stdout"));
    this.#drawAt = canDraw ? now + REDRAW_MS : Infinity;
    if (!canDraw) return;
    this.#isShown = true;
    writeStderr(
      ERASE_LINE +
        describeProgress(this.#done, this.#total, now - this.#startedAt, process.stderr.columns || 80),
    );
  }

  clear(): void {
    if (this.#isShown) writeStderr(ERASE_LINE);
    this.#isShown = false;
  }
}

function megabytes(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(2)} GB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function describeProgress(
  done: number,
  total: number | undefined,
  elapsedMs: number,
  columns: number,
): string {
  const rate = (done / elapsedMs) * 1000;
  if (!total) return `${megabytes(done)}  ${megabytes(rate)}/s`.slice(0, columns - 1);
  const share = Math.min(1, done / total);
  const left = Math.ceil(Math.max(0, total - done) / rate);
  const clock = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
  const figures = `${Math.floor(share * 100)}%  ${megabytes(done)} of ${megabytes(total)}  ${megabytes(rate)}/s  ${clock} left`;
  const width = Math.min(30, columns - 56);
  const bar = width < 5 ? "" : `[${"#".repeat(Math.round(share * width)).padEnd(width, "-")}] `;
  return (bar + figures).slice(0, columns - 1);
}

export const progress: Progress = new Progress();
