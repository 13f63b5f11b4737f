import { DEFAULT_LIMITS, type Limits } from "@x/parser";
import { type Command, InvalidArgumentError, Option } from "commander";
import { flagOf } from "./flag-names.ts";

/** The flags of every command that reads XML. */
export interface ReadFlags extends Partial<Limits> {
  readonly encoding?: string;
  readonly htmlEntities?: boolean;
  readonly allowLeadingWhitespace?: boolean;
  readonly multipleDocuments?: boolean;
}

/** The flags that choose a canonical form. */
export interface FormFlags {
  readonly comments?: boolean;
  readonly exclusive?: boolean;
  readonly ignoreWhitespace?: boolean;
  readonly ignorePrefixes?: boolean;
}

/** The flags that say where a command writes. */
export interface OutputFlags {
  readonly output?: string;
  readonly inPlace?: boolean;
}

const LIMIT_HELP: Readonly<Record<keyof Limits, string>> = {
  maxDepth: "elements inside one another",
  maxAttributes: "attributes, or namespace declarations, on an element",
  maxTokenSize: "bytes in a name, attribute value, comment, instruction or DTD",
  maxEntityDepth: "entities inside one another",
  maxExpansionRatio: "times the input that entities and defaults may add",
  expansionThreshold: "bytes that they may add before that ratio applies",
};

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Gathers repeated `NAME=VALUE` arguments. */
export function pairs(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("It must look like NAME=VALUE.");
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

export function addOutputFlags(command: Command): Command {
  return command
    .option("-o, --output <file>", "write here, gzipped if it ends in .gz")
    .addOption(new Option("-i, --in-place", "replace the input file").conflicts("output"));
}

export function addFormFlags(command: Command): Command {
  return command
    .option("--comments", "keep comments")
    .option("--exclusive", "use Exclusive Canonical XML")
    .option("--ignore-whitespace", "drop text that is only white space")
    .option("--ignore-prefixes", "rename prefixes to n0, n1, ... as Canonical XML 2.0 does");
}

export function addBatchFlags(command: Command): Command {
  return command
    .option("--json", "print one JSON object a line")
    .option("-j, --jobs <n>", "threads to use (default: one a core, if the files repay it)", wholeNumber(1));
}

export function addPathFlags(command: Command): Command {
  return command.option("--ns <prefix=uri>", "bind a prefix of the path (repeatable)", pairs);
}

export function addReadFlags(command: Command): Command {
  command
    .optionsGroup("Reading:")
    .option("--encoding <name>", "read in this encoding, whatever the file declares")
    .option("--html-entities", "know HTML's entity names, such as &nbsp;")
    .option("--allow-leading-whitespace", "accept white space before the XML declaration")
    .option("--multiple-documents", "accept documents one after another")
    .optionsGroup("Limits:");
  for (const [name, help] of Object.entries(LIMIT_HELP)) {
    command.option(
      `${flagOf(name)} <n>`,
      `${help} (default: ${DEFAULT_LIMITS[name as keyof Limits]})`,
      wholeNumber(1),
    );
  }
  return command;
}
