import { type Input, openInput, sizeOf } from "../io/input.ts";
import { progress } from "../report/progress.ts";

/** Opens the one file of a command, with a progress bar for it. */
export function openWithProgress(path: string): Promise<Input> {
  progress.start([sizeOf(path)]);
  return openInput(path);
}
