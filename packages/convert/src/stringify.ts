/** `JSON.stringify`, also for arrays and plain objects that nest deeper than the call stack. */
export function stringify(value: unknown): string {
  try {
    return JSON.stringify(value) ?? "null";
  } catch {
    // Engines differ in what they throw when the stack is full. Any other failure comes again.
    return stringifyDeep(value);
  }
}

interface Level {
  readonly container: object;
  readonly members: Iterator<[string, unknown]>;
  isFirst: boolean;
}

function stringifyDeep(root: unknown): string {
  const levels: Level[] = [];
  const open = new Set<object>();
  const begin = (value: unknown): string => {
    if (!isContainer(value)) return JSON.stringify(value) ?? "null";
    if (open.has(value)) throw new TypeError("a record that holds itself cannot be written as JSON");
    open.add(value);
    levels.push({ container: value, members: Object.entries(value).values(), isFirst: true });
    return Array.isArray(value) ? "[" : "{";
  };
  let text = begin(root);
  for (let level = levels.at(-1); level !== undefined; level = levels.at(-1)) {
    const isArray = Array.isArray(level.container);
    const { done, value: member } = level.members.next();
    if (done) {
      text += isArray ? "]" : "}";
      open.delete(level.container);
      levels.pop();
    } else if (isArray || member[1] !== undefined) {
      text += `${level.isFirst ? "" : ","}${isArray ? "" : `${JSON.stringify(member[0])}:`}${begin(member[1])}`;
      level.isFirst = false;
    }
  }
  return text;
}

function isContainer(value: unknown): value is object {
  return Array.isArray(value) || (value != null && Object.getPrototypeOf(value) === Object.prototype);
}
