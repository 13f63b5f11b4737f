/** A flag. Its value goes under its long name in camel case, and is absent if the flag is not given. */
export interface Flag {
  /** As the help shows it: `-o, --output <file>`. */
  readonly usage: string;
  readonly help: string;
  /** Makes the value from the text and from any earlier use of the flag. It throws a `Failure` for bad text. */
  parse?(text: string, earlier: unknown): unknown;
  readonly isRequired?: boolean;
  /** The flags that cannot be given with it, in camel case. */
  readonly conflicts?: readonly string[];
  /** The values that it gives to other flags. */
  readonly implies?: Readonly<Record<string, unknown>>;
  /** Its heading in the help, if that is not "Options:". */
  readonly group?: string;
}

export interface Argument {
  /** `<required>`, `[optional]`, or for all that are left `[rest...]` or `<rest...>`. */
  readonly usage: string;
  readonly help: string;
  readonly default?: string;
}

/** What each file in `commands/` exports as `command`. */
export interface Command {
  readonly name: string;
  /** Its heading in the help. */
  readonly group: "Check" | "Get data out" | "Change" | "Split and join" | "Stamp and digest";
  readonly summary: string;
  /** What follows the name in the help's example. */
  readonly example: string;
  readonly arguments: readonly Argument[];
  readonly flags: readonly Flag[];
  /** @param values One for each argument: a string, or an array for the rest. */
  action(values: readonly unknown[], flags: object): Promise<void>;
}

/** How to load each command, by its name. Only the one that runs is loaded, so that start-up stays short. */
export type CommandList = Readonly<Record<string, () => Promise<{ readonly command: Command }>>>;
