import { reportFailure } from "../report/print.ts";
import { EXIT } from "../system/failure.ts";
import { ClosedPipe, closeStdin } from "../system/standard-streams.ts";
import type { Command, CommandList } from "./command.ts";

/** Runs the command that `args` name, and reports whatever goes wrong. */
export async function dispatch(list: CommandList, args: readonly string[]): Promise<void> {
  // A plugin can fail in a timer or a promise of its own, outside any call of ours.
  process.on("uncaughtException", (error) => reportFailure(error).finally(() => process.exit(EXIT.trouble)));
  try {
    const [name, ...words] = args;
    const command = Object.hasOwn(list, name) ? (await list[name]()).command : undefined;
    const values = command && plainValues(command, words);
    if (values) await command.action(values, {});
    else
      await (await import("./program.ts")).runProgram(command ? [command] : await needed(list, name), args);
  } catch (error) {
    if (!(error instanceof ClosedPipe)) await reportFailure(error);
  } finally {
    closeStdin();
  }
}

/** The commands that it takes to answer a first word that names none. */
async function needed(list: CommandList, word: string): Promise<Command[]> {
  if (word === "--version" || word === "-V") return [];
  return Promise.all(Object.values(list).map(async (load) => (await load()).command));
}

/**
 * The values of the arguments, if the words fit them and hold no flag. There is then nothing to parse, and loading
 * commander would take longer than a small job.
 */
function plainValues(command: Command, words: readonly string[]): unknown[] | undefined {
  if (words.some((word) => /^-./.test(word)) || command.flags.some((flag) => flag.isRequired))
    return undefined;
  const left = [...words];
  const values: unknown[] = [];
  for (const argument of command.arguments) {
    if (left.length === 0 && argument.usage.startsWith("<")) return undefined;
    values.push(argument.usage.includes("...") ? left.splice(0) : (left.shift() ?? argument.default));
  }
  return left.length === 0 ? values : undefined;
}
