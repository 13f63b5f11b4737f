import { CommanderError, InvalidArgumentError, Option, Command as Program } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { EXIT, Failure, raiseExitCode } from "../system/failure.ts";
import { writeStderr, writeStdout } from "../system/standard-streams.ts";
import type { Command, Flag } from "./command.ts";

/** Has commander parse the arguments, and then run one of `commands` or print the help. */
export async function runProgram(commands: readonly Command[], args: readonly string[]): Promise<void> {
  const program = new Program("xmlpipe")
    .description("Query, edit, validate, repair and stamp XML of any size.")
    .version(manifest.version)
    .configureOutput({ writeOut: writeStdout, writeErr: writeStderr })
    .exitOverride()
    .addHelpText("after", `${example("check feed.xml")}\nExit status: 0 yes, 1 no, 2 could not do the job.`);
  for (const command of commands) addCommand(program, command);
  program.commandsGroup("Help:").helpCommand(true);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    raiseExitCode(error.exitCode === 0 ? EXIT.yes : EXIT.trouble);
  }
}

function addCommand(program: Program, command: Command): void {
  const parser = program
    .command(command.name)
    .helpGroup(`${command.group}:`)
    .description(command.summary)
    .addHelpText("after", example(`${command.name} ${command.example}`));
  for (const argument of command.arguments) parser.argument(argument.usage, argument.help, argument.default);
  for (const flag of command.flags) parser.addOption(toOption(flag));
  parser.action(() => command.action(parser.processedArgs, parser.opts()));
}

function toOption({ usage, help, parse, isRequired = false, conflicts = [], implies, group }: Flag): Option {
  const option = new Option(usage, help).makeOptionMandatory(isRequired).conflicts([...conflicts]);
  if (implies) option.implies(implies);
  if (group) option.helpGroup(group);
  if (!parse) return option;
  return option.argParser((text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof Failure ? new InvalidArgumentError(error.message) : error;
    }
  });
}

function example(usage: string): string {
  return `\nExample:\n  xmlpipe ${usage}\n`;
}
