const MOST_LISTED = 8;
const LONGEST_SHOWN = 60;

/** A value for a message: cut if it is long, with its line ends and tabs made visible. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text));
}

export function shorten(text: string, longest: number = LONGEST_SHOWN): string {
  return text.length > longest ? `${text.slice(0, longest).toWellFormed()}...` : text;
}

/** "a, b or c", with a count for the rest of a long list. */
export function listed(items: readonly string[], conjunction = "or"): string {
  const shown =
    items.length > MOST_LISTED + 1
      ? [...items.slice(0, MOST_LISTED), `${items.length - MOST_LISTED} more`]
      : items;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} ${conjunction} ${shown.at(-1)}`;
}

export function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}
