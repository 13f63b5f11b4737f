const OPENERS = "([{";
const CLOSERS = ")]}";

/** One `key=text` of a filter, as `-f` writes it. */
export interface WrittenOption {
  readonly key: string;
  readonly text: string | undefined;
  /** For each comma in it: the bracket that kept it there, and what would else have been the next key. */
  readonly enclosed: readonly { readonly bracket: string; readonly word: string }[];
  readonly isUnclosed: boolean;
}

/** Splits at commas outside brackets, so that types and paths can hold them. */
export function splitOptions(options: string): WrittenOption[] {
  const written: WrittenOption[] = [];
  const open: string[] = [];
  let enclosed: { bracket: string; word: string }[] = [];
  let start = 0;
  const cut = (end: number): void => {
    const [, key, text] = /^([^=]*)(?:=(.*))?$/s.exec(options.slice(start, end)) as string[];
    if (end > start) written.push({ key, text, enclosed, isUnclosed: open.length > 0 });
    start = end + 1;
    enclosed = [];
  };
  for (const { 0: token, index } of options.matchAll(/(?<=\[[^\]]*)(?:'[^']*'|"[^"]*")|./gs)) {
    if (OPENERS.includes(token)) open.push(token);
    // Without a bracket of its own kind to close, it closes the last.
    if (CLOSERS.includes(token)) open.splice(open.lastIndexOf(OPENERS[CLOSERS.indexOf(token)]), 1);
    if (token !== ",") continue;
    if (open.length === 0) cut(index);
    else
      enclosed.push({
        bracket: open[open.length - 1],
        word: options
          .slice(index + 1)
          .split(/[=,]/, 1)[0]
          .trim(),
      });
  }
  cut(options.length);
  return written;
}
