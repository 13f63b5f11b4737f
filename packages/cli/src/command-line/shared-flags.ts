import { DEFAULT_LIMITS, type Limits } from "@x/parser";
import type { PathOptions } from "@x/select";
import { flagOf } from "../report/flag-names.ts";
import { STDIN_PATH } from "../system/standard-streams.ts";
import type { Argument, Flag } from "./command.ts";
import { pairs, repeated, wholeNumber } from "./values.ts";

export const FILES: Argument = {
  usage: "[file...]",
  help: "an XML file, compressed or not; - or none is standard input",
};

export const REWRITTEN_FILES: Argument = { ...FILES, help: `${FILES.help}; several need -i` };

export const FILE: Argument = { ...FILES, usage: "[file]", default: STDIN_PATH };

export const PATH: Argument = {
  usage: "<path>",
  help: "XPath 1.0, where b is //b in any namespace: item[price > 10], row/@Id",
};

/** The flags of every command that takes a path. */
export interface PathFlags {
  readonly ns?: Readonly<Record<string, string>>;
  readonly var?: Readonly<Record<string, string>>;
  readonly maxRecordSize?: number;
}

export const PATH_FLAGS: readonly Flag[] = [
  { usage: "--ns <prefix=uri>", help: "bind a prefix of the path (repeatable)", parse: pairs },
  { usage: "--var <name=value>", help: "give the path's $name a string (repeatable)", parse: pairs },
  {
    usage: "--max-record-size <n>",
    help: "characters held for one record, or to answer the path",
    parse: wholeNumber(1),
  },
];

export function pathOptions(flags: PathFlags): PathOptions {
  return { namespaces: flags.ns, variables: flags.var, maxRecordSize: flags.maxRecordSize };
}

/** The flags that say where a command writes. */
export interface OutputFlags {
  readonly output?: string;
  readonly inPlace?: boolean;
}

export const OUTPUT_FLAGS: readonly Flag[] = [
  { usage: "-o, --output <file>", help: "write here, compressed if it ends in .gz, .bz2, .xz or .zst" },
  { usage: "-i, --in-place", help: "replace the input file", conflicts: ["output"] },
];

export const INDENT_LOOKAHEAD: Flag = {
  usage: "--indent-lookahead <n>",
  help: "characters held back to see whether an element has text",
  parse: wholeNumber(1),
};

/** The flags of every command that reads XML. */
export interface ReadFlags extends Partial<Limits> {
  readonly encoding?: string;
  readonly repair?: boolean;
  readonly loadDtd?: boolean;
  readonly allowDir?: readonly string[];
  readonly catalog?: readonly string[];
  readonly htmlEntities?: boolean;
  /** No flag: a stored stamp or digest is being checked, so HTML's names stand in wherever they ever have. */
  readonly isVerifying?: boolean;
  /** No flag: a schema is read, which `catalog` and `allowDir` serve too. */
  readonly hasSchema?: boolean;
  /** The output is to keep the input's bytes. Only `run` has it as a flag. */
  readonly preserve?: boolean | undefined;
  readonly allowLeadingWhitespace?: boolean;
  readonly multipleDocuments?: boolean;
}

const LIMIT_HELP: Readonly<Record<keyof Limits, string>> = {
  maxDepth: "elements inside one another",
  maxAttributes: "attributes, or namespace declarations, on an element",
  maxTokenSize: "bytes in a name, attribute value, comment, instruction or DTD",
  maxEntityDepth: "entities inside one another",
  maxExpansionRatio: "times the input that entities and defaults may add",
  expansionThreshold: "bytes that they may add before that ratio applies",
};

export const READ_FLAGS: readonly Flag[] = [
  ...[
    { usage: "--encoding <name>", help: "read in this encoding, whatever the file declares" },
    { usage: "--repair", help: "read flawed input where it has one plausible reading, and warn" },
    {
      usage: "--load-dtd",
      help: "read external DTDs and entities from the file's folder and the current one",
    },
    {
      usage: "--allow-dir <folder>",
      help: "let --load-dtd read beneath this folder too (repeatable)",
      parse: repeated,
    },
    {
      usage: "--catalog <file>",
      help: "find DTDs and schemas by this OASIS XML catalog (repeatable)",
      parse: repeated,
    },
    { usage: "--html-entities", help: "know HTML's entity names, such as &nbsp;" },
    { usage: "--allow-leading-whitespace", help: "accept white space before the XML declaration" },
    { usage: "--multiple-documents", help: "accept documents one after another" },
  ].map((flag) => ({ ...flag, group: "Reading:" })),
  ...Object.entries(LIMIT_HELP).map(([name, help]) => ({
    usage: `${flagOf(name)} <n>`,
    help: `${help} (default: ${DEFAULT_LIMITS[name as keyof Limits]})`,
    parse: wholeNumber(1),
    group: "Limits:",
  })),
];
